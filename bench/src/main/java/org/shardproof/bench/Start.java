package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.shardproof.cli.payara.Distribution;
import org.shardproof.core.ShardproofException;

/** What it costs to start. */
final class Start {
    private static final Path JDK = Path.of(System.getProperty("java.home"));

    private Start() {}

    /** The bare JVM's program. */
    static final class Bare {
        private Bare() {}

        public static void main(String[] arguments) {}
    }

    static void run(Report report) throws IOException {
        try (Network network = new Network()) {
            Program bare = Program.of(JDK.resolve("bin/java"), "-cp", "bench/target/classes", Bare.class.getName());
            double[] help = Timing.sideBySide(
                    11,
                    () -> network.command("--help").seconds(),
                    () -> bare.run().seconds());
            report.atMost(
                    1.5,
                    help[0] / help[1],
                    "`--help`",
                    "%.0f ms; a bare JVM %.0f ms".formatted(help[0] * 1e3, help[1] * 1e3));
        }
        double[] up = Timing.sideBySide(
                3,
                () -> {
                    try (Network network = new Network()) {
                        return network.up().seconds();
                    }
                },
                () -> {
                    try (Network network = new Network()) {
                        return plainAsadmin(network);
                    }
                });
        report.atMost(
                1.5,
                up[0] / up[1],
                "The first `up`",
                "%.1f s; `asadmin start-domain` and `deploy` %.1f s".formatted(up[0], up[1]));
    }

    /** Payara is unpacked and set up before the clock starts, which {@code up} has to do within its time. */
    private static double plainAsadmin(Network network) throws IOException {
        Distribution distribution =
                new Distribution(Path.of("cli/target/shardproof").toAbsolutePath());
        Path folder = Files.createDirectories(network.file("own"));
        Program.of(
                        "sh",
                        "-c",
                        "cd \"$1\" && \"$2\" xf \"$3\" && chmod +x payara6/bin/*",
                        "sh",
                        folder,
                        JDK.resolve("bin/jar"),
                        distribution.payaraArchive())
                .run();
        network.command("prepare-domain", folder.resolve("payara6/glassfish/domains/domain1"), "--port", Network.PORT);
        Program asadmin = Program.of(folder.resolve("payara6/bin/asadmin"))
                .with("AS_JAVA", JDK)
                .and("--user", "admin", "--passwordfile", network.home.adminPasswordFile());
        try {
            return Timing.wall(() -> {
                asadmin.and("start-domain").run();
                asadmin.and("--host", "127.0.0.1", "--port", Network.PORT + 1, "deploy", distribution.ear())
                        .run();
                Network.await("the application", () -> serves(network));
            });
        } finally {
            asadmin.and("stop-domain").run();
            Files.delete(network.home.root().resolve("domain.path"));
        }
    }

    private static boolean serves(Network network) {
        try {
            return !network.host().info().nodes().isEmpty();
        } catch (ShardproofException e) {
            return false;
        }
    }
}
