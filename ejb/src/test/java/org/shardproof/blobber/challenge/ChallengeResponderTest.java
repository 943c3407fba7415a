package org.shardproof.blobber.challenge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import com.sun.management.ThreadMXBean;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofBody;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.node.auth.Credentials;

@Timeout(120)
class ChallengeResponderTest {
    private static final long SMALL = 2 << 20;
    private static final long LARGE = 256 << 20;

    private final List<Path> sentFiles = new CopyOnWriteArrayList<>();
    private volatile Consumer<Path> beforeSendingFile = file -> {};
    private HttpServer server;
    private String url;
    private ChallengedBlobber blobber;
    private ChallengeResponder responder;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", this::validate);
        server.start();
        url = "http://127.0.0.1:" + server.getAddress().getPort();
        Transport http = new HttpTransport();
        blobber = new ChallengedBlobber(directory, exchange -> {
            if (exchange.bodyFile() != null) {
                sentFiles.add(exchange.bodyFile());
                beforeSendingFile.accept(exchange.bodyFile());
            }
            return http.send(exchange);
        });
        responder = blobber.newResponder();
    }

    @AfterEach
    void close() {
        blobber.close();
        server.stop(0);
    }

    @Test
    void provingAndJudgingALeafAllocateFarLessThanItsSize() throws IOException {
        long size = 8L << 30;
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        assertThat(judgeHere(blobber.challenge(LARGE, url)).success()).isTrue();
        Challenge challenge = blobber.challenge(size, url);

        long before = threads.getCurrentThreadAllocatedBytes();
        ValidationTicket ticket = judgeHere(challenge);
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;

        assertThat(ticket.success()).as(ticket.message()).isTrue();
        assertThat(allocated).isLessThan(size / FixedTree.LEAVES / 3);
        assertThat(blobber.spool()).isEmptyDirectory();
    }

    @Test
    void aSlowProofHoldsUpNoQuickOne() throws IOException {
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        beforeSendingFile = file -> released.join();
        Challenge slow = blobber.challenge(LARGE, url);
        Challenge quick = blobber.challenge(SMALL, url);

        stepUntil(() -> isProved(quick));
        assertThat(isProved(slow)).isFalse();
        released.complete(true);
        stepUntil(() -> isProved(slow));

        assertThat(sentFiles).hasSize(1);
        assertThat(blobber.spool()).isEmptyDirectory();
    }

    @Test
    void aLargeShardIsNotReadAgainForAValidatorThatWasAway() throws IOException {
        beforeSendingFile = file -> ShardproofException.require(sentFiles.size() > 2, ErrorCode.TIMED_OUT, "away");
        Challenge challenge = blobber.challenge(LARGE, url);

        stepUntil(() -> isProved(challenge));

        assertThat(sentFiles).hasSize(3).containsOnly(sentFiles.get(0));
    }

    @Test
    void theSpoolIsClearedAfterACrashAndWhenAChallengeIsWithdrawn() throws IOException {
        Path left = Files.createFile(Files.createDirectories(blobber.spool()).resolve("left"));
        responder = blobber.newResponder();
        responder.step();
        assertThat(left).doesNotExist();

        beforeSendingFile = file -> ShardproofException.require(false, ErrorCode.TIMED_OUT, "away");
        blobber.challenge(LARGE, url);
        stepUntil(() -> !sentFiles.isEmpty());
        blobber.open.clear();
        stepUntil(() -> Files.notExists(sentFiles.get(0)));
    }

    @Test
    void aLostShardIsReportedAsMissing() throws IOException {
        Challenge challenge = blobber.challenge(LARGE, url);
        blobber.localSlots.shards().deleteAll(challenge.allocationId());

        stepUntil(() -> answer(challenge) != null);

        assertThat(answer(challenge).response().missing()).isTrue();
    }

    @Test
    void anotherBlobbersAnswerIsRefusedBeforeMuchIsRead() throws IOException {
        Challenge challenge = blobber.challenge(SMALL, url);
        byte[] body = Json.bytes(new ProofRequest(
                challenge.id(), List.of(), null, new ProofRequest.LeafProof(List.of(), new byte[4 << 20], 0), null));
        ByteArrayInputStream in = new ByteArrayInputStream(body);

        assertRefused(
                ErrorCode.INVALID_OPERATION,
                () -> blobber.validator.validate(
                        from(blobber.validator.context().wallet(), Hash.NONE), in, body.length));
        assertThat(body.length - in.available()).isLessThanOrEqualTo(128 << 10);
    }

    private ValidationTicket judgeHere(Challenge challenge) throws IOException {
        try (PendingProof proof =
                blobber.prover.begin(challenge, blobber.spool()).orElseThrow()) {
            ProofBody body = proof.body();
            try (InputStream in = body.content().open()) {
                return blobber.validator.validate(from(blobber.context.wallet(), body.hash()), in, -1);
            }
        }
    }

    private static Credentials from(Wallet sender, Hash hash) {
        Map<String, String> headers = Map.of(
                Headers.CLIENT_ID,
                sender.id(),
                Headers.CLIENT_KEY,
                sender.publicKey().hex(),
                Headers.REQUEST_HASH,
                hash.hex());
        return new Credentials("POST", "", headers::get);
    }

    private void validate(HttpExchange exchange) throws IOException {
        try (exchange) {
            Credentials sender = new Credentials("POST", "", exchange.getRequestHeaders()::getFirst);
            byte[] reply = Json.bytes(blobber.validator.validate(sender, exchange.getRequestBody(), -1));
            exchange.sendResponseHeaders(200, reply.length);
            exchange.getResponseBody().write(reply);
        }
    }

    private void stepUntil(BooleanSupplier done) {
        while (!done.getAsBoolean()) {
            try {
                responder.step();
            } catch (ShardproofException e) {
                assertThat(e).hasMessageMatching(".*(takes no transactions|away)");
            }
            Parallel.pause(Duration.ofMillis(20));
        }
    }

    private boolean isProved(Challenge challenge) {
        AnswerEntity answer = answer(challenge);
        return answer != null && answer.response().validationTickets().get(0).success();
    }

    private AnswerEntity answer(Challenge challenge) {
        AnswerEntity row = blobber.database.read(entities -> entities.find(AnswerEntity.class, challenge.id()));
        return row != null && row.isAnswered() ? row : null;
    }
}
