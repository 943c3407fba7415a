package org.shardproof.validator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.Limits;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/** The check over real HTTP, against a blobber that misbehaves in each way. The manifest has two pages. */
@Timeout(120)
class PieceCheckTest {
    private static final int PIECES = Piece.HASHES_PER_PAGE + 10;
    private static final int INDEX = PIECES - 3;

    private final byte[] bytes = new byte[Limits.BLOCK_BYTES];
    private final byte[] manifest = new byte[PIECES * Hashes.BYTES];
    private final Wallet wallet = Wallet.generate(new Random(1));
    private final Parallel parallel = new Parallel();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicInteger faultsLeft = new AtomicInteger(Integer.MAX_VALUE);
    private volatile String route = "";
    private volatile String fault = "";
    private HttpServer server;
    private SignedChallenge signed;

    @BeforeEach
    void serve() throws IOException {
        new Random(2).nextBytes(bytes);
        System.arraycopy(Hashes.sha256(bytes), 0, manifest, INDEX * Hashes.BYTES, Hashes.BYTES);
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", this::answer);
        server.setExecutor(threads);
        server.start();
        Piece piece = new Piece(
                AllocationId.NONE,
                0,
                Hash.NONE,
                INDEX,
                (long) PIECES * Limits.BLOCK_BYTES,
                1,
                Hash.NONE,
                Hash.of(Hashes.sha256(manifest)),
                "5a17",
                Hash.NONE);
        PieceChallenge.Party blobber = new PieceChallenge.Party(
                NodeId.NONE,
                "blobber",
                "http://127.0.0.1:" + server.getAddress().getPort());
        signed = SignedChallenge.of(
                new PieceChallenge("", 1, 2, PieceChallenge.Trigger.DRAWN, NodeId.NONE, blobber, piece, List.of()),
                Hash.NONE,
                wallet);
    }

    @AfterEach
    void stop() {
        server.stop(0);
        threads.shutdownNow();
        parallel.close();
    }

    private PieceCheck.Result check(int seconds) {
        NodeClients clients = NodeClients.of(
                new NodeEndpoint.Caller(wallet, new HttpTransport(), Clock.systemUTC()),
                parallel,
                "http://ledger.invalid",
                wallet.publicKey());
        return new PieceCheck(signed, clients.pieces(signed), Duration.ofSeconds(seconds), () -> true).run();
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getRequestBody().readAllBytes();
            String query = exchange.getRequestURI().getQuery();
            int from = query == null
                    ? 0
                    : Integer.parseInt(query.substring("page=".length())) * Piece.HASHES_PER_PAGE * Hashes.BYTES;
            byte[] body = query == null
                    ? bytes.clone()
                    : Arrays.copyOfRange(
                            manifest, from, Math.min(manifest.length, from + Piece.HASHES_PER_PAGE * Hashes.BYTES));
            String now =
                    exchange.getRequestURI().getPath().endsWith(route) && faultsLeft.getAndDecrement() > 0 ? fault : "";
            body[0] ^= (byte) (now.equals("flipped") ? 1 : 0);
            byte[] sent =
                    switch (now) {
                        case "short" -> Arrays.copyOf(body, body.length - 1);
                        case "oversized" -> Arrays.copyOf(body, 8 << 20);
                        case "text" -> "<html>".getBytes(UTF_8);
                        case "refused" ->
                            "{\"code\":\"shard_missing\",\"error\":\"shard_missing: gone\"}".getBytes(UTF_8);
                        default -> body;
                    };
            exchange.sendResponseHeaders(now.equals("refused") ? 400 : 200, sent.length);
            exchange.getResponseBody().write(sent, 0, now.equals("cut") || now.equals("stalled") ? 100 : sent.length);
            exchange.getResponseBody().flush();
            if (now.equals("stalled")) {
                Parallel.pause(Duration.ofHours(1));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "manifest,flipped,BAD_MANIFEST", "manifest,short,BAD_MANIFEST", "manifest,oversized,BAD_MANIFEST",
                "manifest,text,BAD_MANIFEST",
        "piece,flipped,BAD_PIECE", "piece,short,BAD_PIECE", "piece,oversized,BAD_PIECE", "piece,refused,MISSING",
        "manifest,stalled,NO_ANSWER", "piece,stalled,NO_ANSWER", "piece,cut,NO_ANSWER"
    })
    void eachFaultEndsInItsFinding(String faultyRoute, String kind, Finding finding) {
        route = faultyRoute;
        fault = kind;

        assertThat(check(finding == Finding.NO_ANSWER ? 1 : 6)).isEqualTo(new PieceCheck.Result(finding, ""));
    }

    @Test
    void aBlobberThatIsNotThereGivesNoAnswer() {
        server.stop(0);

        assertThat(check(1).finding()).isEqualTo(Finding.NO_ANSWER);
    }

    @ParameterizedTest
    @CsvSource({"cut,3", "flipped,1", "flipped,0"})
    void aBlobberThatRecoversInTimeHasServed(String kind, int times) {
        fault = kind;
        faultsLeft.set(times);

        assertThat(check(10)).isEqualTo(new PieceCheck.Result(Finding.SERVED, signed.pieceProof(bytes)));
    }
}
