package org.shardproof.bench;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;

/** Many {@link StandIn}s, with one HTTP server on loopback for what validators and the ledger ask of them. */
final class StandIns implements AutoCloseable {
    static final Settings SETTINGS = new Settings(false, Map.of());
    private static final int THREADS = 32;
    private static final int PER_MACHINE = 10;

    final StandInShard shard = new StandInShard();
    final List<StandIn> all;
    final LongAdder requests = new LongAdder();
    final LongAdder proved = new LongAdder();
    final LongAdder sampled = new LongAdder();
    final Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();

    private final Random random = new Random(1);
    private final Parallel parallel = new Parallel();
    private final ScheduledExecutorService timers = Executors.newScheduledThreadPool(THREADS);
    private final ExecutorService serving = Executors.newCachedThreadPool();
    private final HttpServer server;
    private final PublicKey ledgerKey;

    StandIns(Network network, int count, String delegateId) throws IOException {
        ledgerKey = network.wallet("ledger").publicKey();
        // Otherwise each reply waits 40 ms for the acknowledgement of its headers.
        System.setProperty("sun.net.httpserver.nodelay", "true");
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        Transport http = new HttpTransport();
        Transport counted = exchange -> {
            requests.increment();
            return http.send(exchange);
        };
        all = IntStream.range(0, count)
                .mapToObj(number -> new StandIn(
                        new NodeContext(
                                "stand-in-" + number,
                                "http://127.0.0.1:" + server.getAddress().getPort() + "/" + number,
                                network.file("unused"),
                                SETTINGS,
                                random,
                                NodeClients.of(
                                        new NodeEndpoint.Caller(Wallet.generate(random), counted, Clock.systemUTC()),
                                        parallel,
                                        Network.URL + "/nodes/ledger",
                                        ledgerKey)),
                        "machine-" + number % (count / PER_MACHINE),
                        delegateId,
                        shard,
                        proved))
                .toList();
        server.setExecutor(serving);
        server.createContext("/", this::serve);
        server.start();
    }

    void forEach(Consumer<StandIn> work) {
        parallel.drain(all, 4, work);
    }

    /** Each timer begins at a moment of its own within half a minute, or within its period if that is longer. */
    @SuppressWarnings("FutureReturnValueIgnored")
    void start() {
        for (StandIn standIn : all) {
            for (Node.Worker worker : standIn.workers()) {
                Duration period = worker.period();
                long spread = Math.max(period.toMillis(), SETTINGS.get(Setting.HEALTH_PERIOD_MILLIS));
                timers.scheduleAtFixedRate(
                        () -> run(worker), random.nextLong(spread), period.toMillis(), TimeUnit.MILLISECONDS);
            }
        }
    }

    @Override
    public void close() {
        timers.shutdownNow();
        server.stop(0);
        serving.shutdownNow();
        parallel.close();
    }

    private void run(Node.Worker worker) {
        try {
            worker.step().run();
        } catch (RuntimeException e) {
            failures.add(e);
        }
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            String[] path = exchange.getRequestURI().getPath().split("/", 3);
            NodeId id = all.get(Integer.parseInt(path[1])).id();
            byte[] body = exchange.getRequestBody().readAllBytes();
            byte[] reply =
                    switch (path[2]) {
                        case "v1/sampling/blocks" -> {
                            long index = Long.parseLong(
                                    exchange.getRequestURI().getQuery().replace("sample=", ""));
                            SampleTask.Blocks blocks =
                                    Json.parse(body, SampleRequest.class).check(ledgerKey, id, index);
                            sampled.increment();
                            yield Json.bytes(shard.provedBlock(blocks.first()));
                        }
                        case "v1/availability/manifest" -> shard.manifest();
                        case "v1/availability/piece" ->
                            shard.block(Json.parse(body, PieceRequest.class)
                                    .check(ledgerKey, id)
                                    .index());
                        case "v1/ledger-backups" -> Json.bytes(new Replies.Nothing());
                        default -> {
                            failures.add(new IllegalStateException("no stand-in serves " + path[2]));
                            yield new byte[0];
                        }
                    };
            exchange.sendResponseHeaders(reply.length == 0 ? 404 : 200, reply.length);
            exchange.getResponseBody().write(reply);
        }
    }
}
