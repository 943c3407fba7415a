package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestPlan;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.cli.payara.Distribution;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.testing.TestPostgres;

/** The one Payara that all system tests share. It starts before the first and stops after the last. */
public final class SharedServer implements TestExecutionListener {
    static final Path ROOT = Path.of(System.getProperty("shardproof.root"));
    static final Path WORK = ROOT.resolve("system-tests/target/work");
    static final Home HOME = new Home(WORK.resolve("home"));
    static final Distribution DISTRIBUTION = new Distribution(ROOT.resolve("cli/target/shardproof"));
    /** What the server has posted to its webhook. */
    static final List<String> ALERTS = new CopyOnWriteArrayList<>();

    static final LocalNetwork NETWORK = new LocalNetwork(HOME, DISTRIBUTION);

    /** With {@code -Ppostgres}, the same tests run with the ledger's tables there. */
    static final boolean ON_POSTGRES = Boolean.getBoolean("shardproof.postgres");

    static TestPostgres postgres;

    private static int nextPort = Integer.getInteger("shardproof.ports", 19_400);

    private HttpServer webhook;

    @Override
    public void testPlanExecutionStarted(TestPlan plan) {
        try {
            NETWORK.down();
            DurableFiles.deleteTree(WORK);
            HOME.create();
            webhook = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
            webhook.createContext("/", post -> {
                ALERTS.add(new String(post.getRequestBody().readAllBytes(), UTF_8));
                post.sendResponseHeaders(204, -1);
                post.close();
            });
            webhook.start();
            postgres = ON_POSTGRES ? new TestPostgres() : null;
            TestCertificate.create(WORK.resolve("tls"));
            Files.copy(
                    WORK.resolve("tls/server.pem"),
                    Files.createDirectories(HOME.trusted().getParent()).resolve("trusted.pem"));
            // Tests stop blobbers for as long as a large read takes, and must find them still in their slots.
            // They order their own availability challenges and scrubs.
            Files.writeString(
                    HOME.root().resolve("settings.properties"),
                    "offline.grace.rounds=1200\nretention.rounds=400\n"
                            + "availability.gap.rounds=1000000000\ncancel.grace.rounds=1\ntrash.millis=1\n"
                            + "offline.removal.rounds=12000\nscrub.period.millis=86400000\n"
                            + "alerts.webhook=http://127.0.0.1:"
                            + webhook.getAddress().getPort() + "/hook\n"
                            + (ON_POSTGRES ? postgres.createForLedger() : ""));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Runtime.getRuntime().addShutdownHook(new Thread(NETWORK::down));
        NetworkSettings settings = NETWORK.startServer(
                        new UpOptions(freePorts(), null, null, true, "1g"), System.out::println)
                .settings();
        System.setProperty("shardproof.httpPort", Integer.toString(settings.port()));
        System.setProperty("shardproof.adminPassword", HOME.adminPassword());
        System.setProperty("shardproof.adminPort", Integer.toString(settings.adminPort()));
    }

    /** The log stays, for a look after a failure; the gigabytes of shards do not. */
    @Override
    public void testPlanExecutionFinished(TestPlan plan) {
        NETWORK.down();
        webhook.stop(0);
        try {
            DurableFiles.deleteTree(HOME.root().resolve("nodes"));
            if (ON_POSTGRES) {
                postgres.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static NetworkSettings settings() {
        return NETWORK.requireRunning();
    }

    /** Ten in a row, below the range that the system hands to outgoing connections. */
    static synchronized int freePorts() {
        int free = IntStream.iterate(nextPort, port -> port < 30_000, port -> port + 10)
                .filter(first -> IntStream.range(first, first + 10).allMatch(SharedServer::isFree))
                .findFirst()
                .orElseThrow();
        // Its server may not have started yet, or may be down, when the next asks.
        nextPort = free + 10;
        return free;
    }

    private static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
