package org.shardproof.system;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.shardproof.cli.home.Home;

/** A further machine: a home with a certificate, a Payara domain and ports of its own, run through the launcher. */
final class Machine implements AutoCloseable {
    /** Several servers that keep restarting on two cores would spend them on compiling and verifying classes. */
    static final String THRIFTY_JVM =
            "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";

    /** Settings for fast rounds under which, as at the normal pace, a restart is short beside the deadlines. */
    static final String PATIENT = """
            challenge.gap.rounds=4
            challenge.deadline.rounds=1200
            availability.gap.rounds=120
            availability.deadline.rounds=1200
            availability.timeout.millis=180000
            health.period.millis=5000
            health.window.rounds=60
            seal.grace.rounds=120
            offline.grace.rounds=6000
            offline.removal.rounds=60000
            poll.millis=1000
            """;

    final String name;
    final Home home;
    final Cli cli;
    final int port = SharedServer.freePorts();

    /** The home stays in the work folder, for its logs. */
    Machine(String name, String settings) throws IOException {
        this.name = name;
        home = new Home(SharedServer.WORK.resolve(name));
        home.create();
        TestCertificate.copyTo(home);
        Files.writeString(home.root().resolve("settings.properties"), "failure.domain=" + name + "\n" + settings);
        cli = Cli.SHARED.with("SHARDPROOF_HOME", home.root()).with("JAVA_TOOL_OPTIONS", THRIFTY_JVM);
    }

    /** Joins with so many nodes, and has the ledger's operator admit and stake them. */
    void join(Machine operator, String ledgerUrl, String ownUrl, int blobbers, int validators) {
        JsonNode waiting = cli.run(
                        "join",
                        ledgerUrl,
                        "--name",
                        name,
                        "--url",
                        ownUrl,
                        "--port",
                        port,
                        "--blobbers",
                        blobbers,
                        "--validators",
                        validators,
                        "--fast",
                        "--json")
                .json()
                .get("unadmitted");
        Stream.iterate(0, node -> node < waiting.size(), node -> node + 1)
                .parallel()
                .forEach(node -> operator.cli
                        .here(
                                "node",
                                "admit",
                                waiting.get(node).asText(),
                                "--role",
                                node < blobbers ? "blobber" : "validator",
                                "--stake")
                        .succeeded());
    }

    void up() {
        cli.run("up", "--fast").succeeded();
    }

    ProcessHandle server() {
        return Processes.in(home.pidFile());
    }

    boolean hosts(String node) {
        return node.startsWith(name + "-");
    }

    @Override
    public void close() {
        cli.here("down");
    }
}
