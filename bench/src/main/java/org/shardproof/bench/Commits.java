package org.shardproof.bench;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.ledger.allocation.Allocation;

/** One small write after another, each a commit of its own, for as many minutes as COMMIT_MINUTES says. */
final class Commits {
    private static final int MINUTES = Integer.parseInt(System.getenv().getOrDefault("COMMIT_MINUTES", "3"));
    private static final int PUTS = 50;
    private static final double TARGET = 5;

    private Commits() {}

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            network.up();
            try (ServedGateway gateway = ServedGateway.start(network)) {
                Endpoint server = gateway.endpoint();
                server.curl().and("--request", "PUT", server.url() + "/bench").run();
                List<Double> batches = new ArrayList<>();
                long before = network.allocation().version().number();
                for (double spent = 0; spent < 60 * MINUTES; spent += batches.get(batches.size() - 1)) {
                    for (int put = 1; put <= PUTS; put++) {
                        network.randomFile("small/" + put, 4096);
                    }
                    batches.add(server.curl()
                            .and("--upload-file", network.file("small") + "/[1-" + PUTS + "]")
                            .and(server.url() + "/bench/" + batches.size() + "/")
                            .run()
                            .seconds());
                }
                Allocation allocation = network.allocation();
                Timing.check(
                        allocation.version().number() - before >= (long) PUTS * batches.size(),
                        "writes shared commits");
                Timing.check(
                        allocation.version().timestamp() <= Instant.now().getEpochSecond(),
                        "the markers' clock runs ahead");
                network.settle();
                Timing.check(network.owner().ledger().repairs(allocation.id()).isEmpty(), "a slot was repaired");
                report.atLeast(
                        1,
                        rate(batches) / TARGET,
                        "Commits a second, for " + MINUTES + " minutes",
                        "%.1f; %.1f in the last quarter"
                                .formatted(
                                        rate(batches), rate(batches.subList(batches.size() * 3 / 4, batches.size()))));
            }
        }
    }

    private static double rate(List<Double> batches) {
        return PUTS
                * batches.size()
                / batches.stream().mapToDouble(Double::doubleValue).sum();
    }
}
