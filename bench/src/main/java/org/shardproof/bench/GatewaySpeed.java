package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.shardproof.core.io.DurableFiles;

/** The gateway beside MinIO, with the same clients. Each write has new bytes or a new store, so nothing is stored already. */
final class GatewaySpeed {
    /** Less than 100 is for a quick look. */
    private static final int PERCENT = Integer.parseInt(System.getenv().getOrDefault("GATEWAY_PERCENT", "100"));

    private static final long LARGE_BYTES = (512L << 20) * PERCENT / 100;
    private static final int READS = Math.max(1, 500 * PERCENT / 100);
    private static final int PUTS = Math.max(1, 40 * PERCENT / 100);
    private static final int PAGE = 100;
    private static final int ROUNDS = 3;
    private static final String BUCKET = ":s3:bench";

    private interface Task {
        double seconds(Endpoint server) throws IOException;
    }

    private final Network network;
    private final Endpoint ours;
    private final Endpoint theirs;
    private final Report report;

    private GatewaySpeed(Network network, Endpoint ours, Endpoint theirs, Report report) {
        this.network = network;
        this.ours = ours;
        this.theirs = theirs;
        this.report = report;
    }

    static void run(Report report) throws IOException {
        if (!Program.isOnPath("rclone") || !Minio.isInstalled() || !Files.isDirectory(SystemHeaders.FOLDER)) {
            report.note("The gateway", "skipped: it needs `rclone` and `minio` on PATH, and " + SystemHeaders.FOLDER);
            return;
        }
        try (Network network = new Network();
                Minio minio = new Minio(network.file("minio"))) {
            network.up();
            try (ServedGateway gateway = ServedGateway.start(network)) {
                new GatewaySpeed(network, gateway.endpoint(), minio.endpoint(), report).measure();
            }
        }
    }

    private void measure() throws IOException {
        String size = Disk.mib(LARGE_BYTES);
        compare(
                1.5,
                size + " up, by rclone",
                ROUNDS,
                1,
                server -> stored(
                        server.rclone().and("copyto", network.randomFile("large", LARGE_BYTES), BUCKET + "/large")));
        compare(1.5, size + " down, by rclone", ROUNDS, 1, server -> fetched(server, "large", 1));

        Path tree = network.file("tree");
        SystemHeaders.copy(SystemHeaders.FILES * PERCENT / 100, tree, report);
        compare(
                1.5,
                "Store them, 64 at a time",
                1,
                1,
                server -> stored(server.rclone().and("copy", "--transfers", 64, tree, BUCKET + "/tree")));
        compare(1.5, "Fetch them, 64 at a time", 1, 1, server -> {
            double seconds = fetched(server, "tree", 64);
            Program.of("diff", "-r", tree, network.file("back")).run();
            return seconds;
        });

        compare(15, "One PUT of 4 KiB after another", ROUNDS, PUTS, this::smallPuts);
        // The part after # is not sent, and only makes curl repeat the request.
        String again = "#[1-" + READS + "]";
        compare(2, "A GET of 4 KiB, warm", ROUNDS, READS, server -> read(server, "/small/1" + again, "--get"));
        compare(2, "A HEAD, warm", ROUNDS, READS, server -> read(server, "/small/1" + again, "--head"));
        compare(
                2,
                "A page of " + PAGE + " keys, warm",
                ROUNDS,
                READS,
                server -> read(server, "?list-type=2&max-keys=" + PAGE + again, "--get"));
    }

    private double smallPuts(Endpoint server) throws IOException {
        for (int put = 1; put <= PUTS; put++) {
            network.randomFile("small/" + put, 4096);
        }
        return stored(server.curl()
                .and("--upload-file", network.file("small") + "/[1-" + PUTS + "]", server.url() + "/bench/small/"));
    }

    private double stored(Program command) throws IOException {
        network.settle();
        return command.run().seconds() + network.sync().seconds();
    }

    /** rclone checks each file against its MD5. */
    private double fetched(Endpoint server, String key, int atOnce) throws IOException {
        Path back = network.file("back");
        DurableFiles.deleteTree(back);
        network.settle();
        return server.rclone()
                .and("copy", "--transfers", atOnce, BUCKET + "/" + key, back)
                .run()
                .seconds();
    }

    private static double read(Endpoint server, String target, String method) throws IOException {
        return server.curl()
                .and(method, "--output", "/dev/null", server.url() + "/bench" + target)
                .run()
                .seconds();
    }

    private void compare(double target, String work, int rounds, int requests, Task task) throws IOException {
        double[] seconds = Timing.sideBySide(rounds, () -> task.seconds(ours), () -> task.seconds(theirs));
        report.atMost(
                target,
                seconds[0] / seconds[1],
                work,
                "%,.1f ms; MinIO %,.1f ms".formatted(seconds[0] * 1e3 / requests, seconds[1] * 1e3 / requests));
    }
}
