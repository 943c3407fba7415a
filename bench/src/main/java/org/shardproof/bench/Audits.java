package org.shardproof.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;

/** How long a proof challenge takes, and how many the local network can settle. */
final class Audits {
    private Audits() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.configure("challenge.gap.rounds=1\n");
            network.up();
            for (int file = 0; file < 100; file++) {
                network.randomFile("files/" + file / 10 + "/" + file, 1 << 20);
            }
            network.command("put", network.file("files"), "/files");
            network.settle();
            latency(network.owner().ledger(), report);

            // A round makes one challenge, and Payara's timers fire at most ten times a second.
            network.configure(
                    "challenge.gap.rounds=1\nround.millis=100\npoll.millis=500\npoll.idle.millis=500\nhealth.window.rounds=1200\n");
            network.up();
            throughput(network, report);
        }
    }

    private static void latency(LedgerClient ledger, Report report) {
        long first = ledger.status("").round();
        long last = first + 120;
        Network.await("two minutes of rounds", () -> ledger.status("").round() > last + 15);
        List<Replies.ChallengeRecord> all = new ArrayList<>();
        for (int offset = 0; offset < 200; offset += Replies.CHALLENGES_PER_PAGE) {
            Map<String, String> page = Map.of("offset", "" + offset, "limit", "" + Replies.CHALLENGES_PER_PAGE);
            all.addAll(Json.parse(ledger.relay("challenges", page), Replies.Challenges.class)
                    .challenges());
        }
        List<Long> rounds = all.stream()
                .distinct()
                .filter(record -> record.challenge().roundCreatedAt() > first
                        && record.challenge().roundCreatedAt() <= last)
                .map(record -> record.settledRound() - record.challenge().roundCreatedAt())
                .toList();
        Timing.check(rounds.stream().allMatch(taken -> taken > 0), "a challenge is still open");
        report.note(
                "From challenge to settlement, in rounds of 1 s",
                "median %.0f, 99th percentile %.0f, of %d"
                        .formatted(
                                Timing.percentile(50, rounds.stream().mapToDouble(taken -> taken)),
                                Timing.percentile(99, rounds.stream().mapToDouble(taken -> taken)),
                                rounds.size()));
    }

    private static void throughput(Network network, Report report) throws IOException {
        LedgerClient ledger = network.owner().ledger();
        Parallel.pause(Duration.ofSeconds(45));
        long before = ledger.status("").challenges().passed();
        double cpu = network.serverCpuSeconds();
        double seconds = Timing.wall(() -> Parallel.pause(Duration.ofSeconds(30)));
        Replies.ChallengeCounts after = ledger.status("").challenges();
        long settled = after.passed() - before;
        Timing.check(after.failed() == 0, "a challenge failed");
        report.note(
                "Challenges settled, with ten rounds a second",
                "%.1f a second, %d left open; %.0f ms of the whole server's CPU each"
                        .formatted(
                                settled / seconds, after.open(), (network.serverCpuSeconds() - cpu) * 1e3 / settled));
    }
}
