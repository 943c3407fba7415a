package org.shardproof.bench;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/**
 * A large file from a client that is 50 ms of round trip away from every blobber, and from the ledger. The network's address is
 * {@code localhost}, which that client's own hosts file gives as a {@link DelayLine}'s.
 */
final class Distance {
    private static final long SIZE = 1L << 30;
    private static final Duration ROUND_TRIP = Duration.ofMillis(50);
    private static final int ROUNDS = 3;

    private final Network network;
    private int puts;

    private Distance(Network network) {
        this.network = network;
    }

    @SuppressWarnings("try") // The lines are used by their addresses.
    static void run(Report report) throws IOException {
        try (Network network = new Network();
                DelayLine instant = new DelayLine(address(2), address(1), Duration.ZERO);
                DelayLine slow = new DelayLine(address(3), address(1), ROUND_TRIP)) {
            network.command("up", "--url", "http://localhost:" + Network.PORT);
            new Distance(network).measure(network.newAllocation(network.launcher, "--allow-same-machine"), report);
        }
    }

    private void measure(Program launcher, Report report) throws IOException {
        Program direct = through(1, launcher);
        Program relayed = through(2, launcher);
        Program distant = through(3, launcher);
        // This warms the server, and makes the class archive.
        put(direct);
        double[] seconds = Timing.sideBySide(
                ROUNDS,
                () -> put(direct),
                () -> get(direct),
                () -> put(relayed),
                () -> get(relayed),
                () -> put(distant),
                () -> get(distant));
        compare(report, "put", seconds[0], seconds[2], seconds[4]);
        compare(report, "get", seconds[1], seconds[3], seconds[5]);
    }

    private Program through(int host, Program launcher) throws IOException {
        Path hosts =
                Files.writeString(network.file("hosts-" + host), address(host).getHostString() + " localhost\n");
        return launcher.with("SHARDPROOF_JAVA_OPTS", "-Djdk.net.hosts.file=" + hosts);
    }

    private double put(Program launcher) throws IOException {
        puts++;
        return network.secondsWithSync(launcher.and("put", network.randomFile("file", SIZE), "/" + puts));
    }

    private double get(Program launcher) throws IOException {
        double seconds = network.secondsWithSync(launcher.and("get", "/" + puts, network.file("copy")));
        network.checkAndDelete(network.file("file"), network.file("copy"));
        return seconds;
    }

    private static InetSocketAddress address(int host) {
        return new InetSocketAddress("127.0.0." + host, Network.PORT);
    }

    private static void compare(Report report, String command, double direct, double relayed, double distant) {
        report.atLeast(
                0.8,
                direct / distant,
                "`" + command + "` of 1 GiB at 50 ms of round trip",
                "%.2f s; on loopback %.2f s, and through the relay with no delay %.2f s"
                        .formatted(distant, direct, relayed));
    }
}
