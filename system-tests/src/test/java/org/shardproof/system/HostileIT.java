package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.testing.TestFiles;

/** The server's guards against requests that are too large, too slow or too many. All of them come from 127.0.0.1. */
class HostileIT {
    /** The server has 256 threads. */
    private static final int CROWD = 280;

    private static final String TRANSACTIONS = "POST /nodes/ledger/v1/transaction/put";
    private static final String FILE = "/hostile";
    private static final String FORM = "application/x-www-form-urlencoded";

    private static SharedNetwork net;
    private static Allocation.Slot blobber;
    private static Path file;
    private static int port;

    private final List<RawClient> open = new ArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @BeforeAll
    static void connect() throws IOException {
        net = new SharedNetwork(AllocationOption.PLAIN);
        // A shard must be more than the kernel will buffer for a client that does not read.
        file = TestFiles.random(SharedServer.WORK.resolve("hostile"), 24 << 20);
        net.storage.put(file, FILE, Progress.NONE);
        net.awaitConfirmed();
        blobber = net.slot(0);
        port = SharedServer.settings().port();
    }

    @AfterEach
    void hangUp() {
        open.forEach(RawClient::close);
        threads.shutdownNow();
    }

    @AfterAll
    static void disconnect() {
        net.close();
    }

    private synchronized RawClient client() {
        RawClient client = new RawClient(port);
        open.add(client);
        return client;
    }

    /** Sends the head of a request that the owner has signed. */
    private RawClient asOwner(Request request, Map<String, ?> more) {
        Transport.Exchange exchange = request.to(
                blobber.url(), request.signatureHeaders(net.owner, blobber.blobberId(), System.currentTimeMillis()));
        Map<String, Object> headers = new HashMap<>(exchange.headers());
        headers.putAll(more);
        return client().head(exchange.method() + " " + exchange.uri().getRawPath(), headers);
    }

    /** Tries again when told to, as a client would: all tests share one address, and so one rate limit. */
    private static String admitted(Supplier<RawClient> request) {
        String reply = request.get().reply();
        for (int tries = 0; reply.startsWith("429") && tries < 100; tries++) {
            Parallel.pause(Duration.ofMillis(100));
            reply = request.get().reply();
        }
        return reply;
    }

    private static String chunks(int bytes) {
        return Integer.toHexString(bytes) + "\r\n" + " ".repeat(bytes) + "\r\n0\r\n\r\n";
    }

    private static Request upload() {
        return new Request("POST", "/v1/file/upload/" + net.storage.id());
    }

    /** A health check, a transaction, and an audit by the validators, who reach the blobber through the same server. */
    private void assertDutiesAreDone() {
        assertThat(client().head("GET /health/ready", Map.of()).reply()).startsWith("200");
        assertThat(client().head("GET " + URI.create(blobber.url()).getPath() + "/health", Map.of())
                        .reply())
                .startsWith("200");
        String id = net.challengePiece(FILE, 0);
        SharedNetwork.await("the verdict", () -> net.ledger.availability(id).certificate() != null);
        assertThat(net.ledger.availability(id).certificate().attestation().available())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "POST /nodes/ledger/v1/transaction/put, 16777216",
        "PUT /nodes/blobber-1/v1/file/upload/a, 16777216",
        "POST /nodes/blobber-1/v1/file/pieces/a, 16777216",
        "POST /nodes/blobber-1/v1/dir/a, 65536",
        "POST /nodes/blobber-1/v1/availability/piece, 65536",
        "POST /nodes/validator-1/v1/storage/challenge/new, 34359738368",
        "POST /console/login, 65536",
        "POST /health, 65536",
        "POST /no/such/route, 65536"
    })
    void aDeclaredLengthIsRefusedBeforeAnyOfTheBodyComes(String call, long limit) {
        assertThat(admitted(() -> client().head(call, Map.of("Content-Length", limit + 1, "Content-Type", FORM))))
                .startsWith("400")
                .contains("limit_exceeded", "longer than " + limit + " bytes");
    }

    @Test
    void aBodyInChunksEndsAtTheSameLimit() {
        Map<String, String> form = Map.of("Transfer-Encoding", "chunked", "Content-Type", FORM);
        Map<String, String> multipart =
                Map.of("Transfer-Encoding", "chunked", "Content-Type", "multipart/form-data; boundary=b");
        String small = chunks(Limits.SMALL_BODY_BYTES + 1);
        String large = chunks(Limits.BODY_BYTES + 1);

        assertThat(List.of(
                        admitted(
                                () -> client().head("POST /console/login", form).send(small)),
                        admitted(() -> client().head("POST /nodes/blobber-1/v1/sampling/blocks", form)
                                .send(small)),
                        admitted(() -> asOwner(new Request("POST", "/v1/dir/" + net.storage.id()), multipart)
                                .send(small))))
                .allSatisfy(reply -> assertThat(reply).startsWith("400").contains("longer than 65536 bytes"));
        assertThat(List.of(
                        admitted(() -> client().head(TRANSACTIONS, form).send(large)),
                        admitted(() -> asOwner(upload(), multipart).send(large))))
                .allSatisfy(reply -> assertThat(reply).startsWith("400").contains("longer than 16777216 bytes"));
    }

    @ParameterizedTest
    @CsvSource({"10+99999, lies outside the body", "60+3, is not where uploadFile is"})
    void aShardMustBeWhereItsSenderSays(String span, String refusal) {
        String form = "--b\r\nContent-Disposition: form-data; name=\"uploadFile\"\r\n\r\n0123456789\r\n--b--\r\n";
        Map<String, ?> headers = Map.of(
                "Content-Length",
                form.length(),
                "Content-Type",
                "multipart/form-data; boundary=b",
                Headers.SHARD_SPAN,
                span);

        assertThat(admitted(() -> asOwner(upload(), headers).send(form)))
                .startsWith("400")
                .contains(refusal);
    }

    @Test
    void jsonIsLimitedInDepthAndInTokens() {
        for (String json : List.of("{\"x\":" + "[".repeat(50_000), "{\"x\":[" + "0,".repeat(Limits.JSON_TOKENS))) {
            assertThat(admitted(() -> client().head(TRANSACTIONS, Map.of("Content-Length", json.length()))
                            .send(json)))
                    .startsWith("400")
                    .contains("256 levels deep, with 1000000 tokens");
        }
    }

    @Test
    void theLoginStillWorks() {
        String form = "password=" + SharedServer.HOME.consolePassword();
        assertThat(admitted(() -> client().head(
                                "POST /console/login", Map.of("Content-Length", form.length(), "Content-Type", FORM))
                        .send(form)))
                .startsWith("303")
                .contains(
                        "SHARDPROOF_CONSOLE=", "Path=/console", "HttpOnly", "SameSite=lax", "Location: /console/\r\n");
    }

    @Test
    void moreSlowClientsThanThreadsStarveNoAudit() throws IOException {
        List<RawClient> slowBodies = new ArrayList<>();
        for (String call : List.of(
                TRANSACTIONS,
                "POST /nodes/blobber-1/v1/availability/piece",
                "POST /nodes/validator-1/v1/storage/challenge/new",
                "POST /console/login")) {
            Map<String, ?> headers = Map.of(
                    "Content-Length",
                    999,
                    "Content-Type",
                    FORM,
                    Headers.CLIENT_ID,
                    net.owner.id(),
                    Headers.CLIENT_KEY,
                    net.owner.publicKey().hex());
            IntStream.range(0, CROWD)
                    .forEach(i -> slowBodies.add(client().head(call, headers).send("{")));
        }
        for (int i = 0; i < CROWD; i++) {
            client().send("GET /health HTTP/1.1\r\nX-Slow: ");
            asOwner(
                    new Request("GET", "/v1/file/download/" + net.storage.id())
                            .header(Headers.PATH, FILE)
                            .header(Headers.NUM_BLOCKS, 96),
                    Map.of());
        }

        assertDutiesAreDone();
        net.awaitPass(blobber.name());

        List<String> refusals = new ArrayList<>();
        for (RawClient client : slowBodies) {
            if (client.isAnswered()) {
                refusals.add(client.reply());
            }
        }
        assertThat(refusals).hasSizeGreaterThan(CROWD).allMatch(reply -> reply.startsWith("429"));
        assertThat(refusals).anyMatch(reply -> reply.contains("16 KiB a second"));
        assertThat(Files.mismatch(file, fetched())).isEqualTo(-1);
    }

    @Test
    @Tag("soak")
    void aFloodIsRefusedWhileAnHonestPutAndItsAuditGoThrough() throws IOException {
        long failures = net.failures();
        AtomicBoolean flooding = new AtomicBoolean(true);
        Set<String> refusals = ConcurrentHashMap.newKeySet();
        CompletableFuture<Void> flood = CompletableFuture.allOf(IntStream.range(0, 16)
                .mapToObj(i -> CompletableFuture.runAsync(() -> flood(flooding, refusals), threads))
                .toArray(CompletableFuture<?>[]::new));
        try {
            SharedNetwork.await("the limit", () -> !refusals.isEmpty() || flood.isDone());
            assertDutiesAreDone();
            net.storage.put(TestFiles.random(SharedServer.WORK.resolve("flooded"), 1000), "/flooded", Progress.NONE);
        } finally {
            flooding.set(false);
            flood.join();
        }

        assertThat(refusals).anyMatch(reply -> reply.contains("500 requests a second"));
        assertThat(net.storage.stat("/flooded").size()).isEqualTo(1000);
        assertThat(net.failures()).isEqualTo(failures);
    }

    @Test
    void moreLargeBodiesAtOnceThanTheHeapHoldsAreRefusedOrTakenInTurn() {
        String body = "{\"transaction_data\":\"" + "x".repeat(Limits.BODY_BYTES - 100) + "\"}";
        byte[] bytes = body.getBytes(UTF_8);
        Request large = new Request("POST", "/v1/transaction/put").json(bytes).timeout(Duration.ofMinutes(3));
        String ledger = SharedServer.settings().ledgerUrl().toString();

        List<CompletableFuture<Integer>> statuses = IntStream.range(0, 80)
                .mapToObj(i -> CompletableFuture.supplyAsync(
                        () -> SharedNetwork.HTTP
                                .send(large.to(ledger, Map.of()))
                                .status(),
                        threads))
                .toList();

        assertThat(statuses).map(CompletableFuture::join).contains(400, 429).containsOnly(400, 429);
        assertThat(client().head("GET /health/ready", Map.of()).reply()).startsWith("200");
    }

    /** Many requests at a time, since a busy machine would not answer 500 a second in turn. */
    private void flood(AtomicBoolean flooding, Set<String> refusals) {
        RawClient client = client();
        while (flooding.get()) {
            client.send("GET /console/login HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".repeat(50));
            List<String> refused = Stream.generate(client::reply)
                    .limit(50)
                    .filter(reply -> reply.startsWith("429"))
                    .map(reply -> reply.substring(reply.indexOf('{')))
                    .toList();
            refusals.addAll(refused);
            Parallel.pause(Duration.ofMillis(refused.isEmpty() ? 0 : 1000));
        }
    }

    private static Path fetched() {
        Path copy = SharedServer.WORK.resolve("hostile-copy");
        net.storage.get(FILE, copy, Progress.NONE);
        return copy;
    }

    @Test
    void malformedAndOversizedInputGetsAnErrorThatNamesTheCause() {
        String ledger = SharedServer.settings().ledgerUrl().toString();
        Request upload = new Request("POST", "/v1/file/upload/" + net.storage.id())
                .field("connection_id", "c")
                .file("uploadFile", new byte[101 * Limits.BLOCK_BYTES]);

        assertThat(send(new Request("POST", "/v1/transaction/put")
                        .json("{".getBytes(UTF_8))
                        .to(ledger, Map.of())))
                .startsWith("400")
                .contains("invalid JSON");
        assertThat(send(new Request("GET", "/v1/log/get").query("from", "x").to(ledger, Map.of())))
                .startsWith("400")
                .contains("whole number");
        assertThat(send(new Request("GET", "/v1/log/get").query("from", 1).to(blobber.url(), Map.of())))
                .contains("a blobber has no such route");
        assertThat(send(new Request("GET", "/v1/nothing").to(ledger, Map.of())))
                .startsWith("404")
                .contains("not_found");
        assertThat(send(upload.to(
                        blobber.url(),
                        upload.signatureHeaders(net.owner, blobber.blobberId(), System.currentTimeMillis()))))
                .startsWith("400")
                .contains("at most 100 blocks");
    }

    private static String send(Transport.Exchange exchange) {
        Transport.Reply reply = SharedNetwork.HTTP.send(exchange);
        return reply.status() + " " + new String(reply.body(), UTF_8);
    }
}
