package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.UUID;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Parallel;

/**
 * Files of 4 KiB, a hundred to a directory and ten directories to a level: 1,000, then 10,000, then 100,000. The allocation is
 * plain, so that each is an object on the nodes.
 */
final class Scale {
    private record Requests(double list, double commit) {}

    private Scale() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            // The first allocation makes way, since commands take the oldest.
            network.command("allocation", "cancel");
            network.newAllocation(network.launcher, "--plain");
            for (int file = 0; file < 10_000; file++) {
                network.randomFile("files/" + file / 1000 + "/" + file / 100 % 10 + "/" + file, 4096);
            }
            double thousand = 0;
            // The first one only warms the server.
            for (String part : new String[] {"files/0", "files/1"}) {
                thousand = network.command("put", network.file(part), "/few").seconds();
                network.command("rm", "--recursive", "/few");
                network.settle();
            }
            double all =
                    network.command("put", network.file("files"), "/sets/0").seconds();
            report.atMost(
                    1.2,
                    all / 10 / thousand,
                    "`put` of 10,000 files of 4 KiB, beside 1,000",
                    "%.1f ms a file; %.1f ms".formatted(all / 10, thousand));
            Requests small = requests(network);
            Path smallCopy = StoppedNodes.copy(network, "small");

            network.up();
            for (int set = 1; set < 10; set++) {
                network.command("cp", "/sets/0", "/sets/" + set);
            }
            Requests large = requests(network);
            Path largeCopy = StoppedNodes.copy(network, "large");
            compare(report, "List a directory", small.list(), large.list());
            compare(report, "Commit one file", small.commit(), large.commit());
            steps(report, smallCopy, largeCopy);
        }
    }

    /** Through the SDK, and so with every check. */
    private static Requests requests(Network network) throws IOException {
        network.settle();
        Path file = network.randomFile("one", 4096);
        Random random = new Random(1);

        try (Shardproof sdk = network.sdk()) {
            Storage storage = sdk.open(network.allocation().id().hex());
            Timing.Trial list = () -> Timing.wall(
                    () -> Timing.check(storage.list("/sets/0/5/5").size() == 100, "the listing is not whole"));
            Timing.sideBySide(300, list);
            double listed = Timing.sideBySide(101, list)[0];
            double committed = Timing.sideBySide(15, () -> {
                // Or each would begin just after a round, and wait for a whole one.
                Parallel.pause(Duration.ofMillis(random.nextInt(1000)));
                String remote = "/sets/0/6/6/" + UUID.randomUUID();
                return Timing.wall(() -> storage.put(file, remote, Progress.NONE));
            })[0];
            network.settle();
            return new Requests(listed, committed);
        }
    }

    private static void steps(Report report, Path smallCopy, Path largeCopy) throws IOException {
        try (StoppedNodes small = new StoppedNodes(smallCopy);
                StoppedNodes large = new StoppedNodes(largeCopy)) {
            compare(report, "Proof", small::prove, large::prove);
            compare(report, "Sample draw", small::drawSample, large::drawSample);
            compare(report, "Ledger round with a challenge", small::makeRound, large::makeRound);
            report.note(
                    "Transactions that one ledger takes and runs", "%.0f a second".formatted(large.transactionRate()));
        }
    }

    private static void compare(Report report, String work, Timing.Work small, Timing.Work large) throws IOException {
        Timing.sideBySide(200, () -> Timing.wall(small), () -> Timing.wall(large));
        double[] seconds = Timing.sideBySide(201, () -> Timing.wall(small), () -> Timing.wall(large));
        compare(report, work, seconds[0], seconds[1]);
    }

    private static void compare(Report report, String work, double small, double large) {
        report.atMost(
                1.5,
                large / small,
                work + " at 100,000 files, beside 10,000",
                "%.1f ms; %.1f ms".formatted(large * 1e3, small * 1e3));
    }
}
