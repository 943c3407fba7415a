package org.shardproof.validator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.NodeContext;
import org.shardproof.testing.ManualClock;

@Timeout(60)
class SampleCheckerTest {
    private static final byte[] SHARD = "shard".getBytes(UTF_8);

    private final Wallet ledger = Wallet.generate(new Random(1));
    private final Wallet wallet = Wallet.generate(new Random(2));
    private final Parallel parallel = new Parallel();
    private final List<String> asked = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    @TempDir
    private Path directory;

    @AfterEach
    void close() {
        parallel.close();
    }

    /** A blobber's name says how it answers. */
    private SampleChecker open() {
        Transport blobbers = exchange -> {
            String name = exchange.uri().getHost().replace(".invalid", "");
            asked.add(name);
            released.join();
            ShardproofException.require(!name.equals("stalled"), ErrorCode.TIMED_OUT, "no answer");
            return new Transport.Reply(
                    200,
                    Json.bytes(new RangeProof(
                            List.of(), List.of(), name.equals("rotten") ? new byte[SHARD.length] : SHARD)));
        };
        NodeClients clients = NodeClients.of(
                new NodeEndpoint.Caller(wallet, blobbers, new ManualClock()),
                parallel,
                "http://ledger.invalid",
                ledger.publicKey());
        return new SampleChecker(new NodeContext(
                "checker",
                "",
                directory,
                new Settings(false, Map.of(Setting.SAMPLING_THREADS, 2L, Setting.SAMPLING_TIMEOUT_MILLIS, 20L)),
                new Random(3),
                clients));
    }

    private SampleTask task(String blobber, String checkerId, Wallet signer) {
        return SampleTask.of(
                Hashes.sha3(blobber).hex(),
                new NodeId(checkerId),
                new PieceChallenge.Party(NodeId.NONE, blobber, "http://" + blobber + ".invalid"),
                List.of(new SampleTask.Blocks(AllocationId.NONE, SHARD.length, Hash.of(Hashes.sha256(SHARD)), 0, 1)),
                signer);
    }

    @Test
    void tasksOutliveARestartAreWorkedOffSoManyAtATimeAndAreDoneOnce() {
        List<SampleTask> tasks = Stream.of("sound", "rotten", "stalled")
                .map(name -> task(name, wallet.id(), ledger))
                .toList();
        tasks.forEach(open()::submit);
        SampleChecker checker = open();

        CompletableFuture<Void> step = CompletableFuture.runAsync(checker::step);
        while (asked.size() < 2) {
            Parallel.pause(Duration.ofMillis(5));
        }
        assertThat(tasks.stream().map(task -> checker.status(task.id()).status()))
                .containsExactlyInAnyOrder(TaskState.HANDLING, TaskState.HANDLING, TaskState.PENDING);
        released.complete(true);
        step.join();
        List<SampleStatus> results = tasks.stream().map(open()::submit).toList();
        open().step();

        assertThat(results)
                .extracting(SampleStatus::finding)
                .containsExactly(Finding.SERVED, Finding.BAD_PIECE, Finding.NO_ANSWER);
        assertThat(results.get(0).proof().data()).isEqualTo(SHARD);
        assertRefused(ErrorCode.NOT_FOUND, () -> checker.status(tasks.get(0).id()));
        assertThat(asked).containsExactlyInAnyOrder("sound", "rotten", "stalled", "stalled", "stalled");
    }

    @Test
    void itTakesOnlyItsOwnTasksFromTheLedger() {
        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> open().submit(task("sound", wallet.id(), wallet)));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> open().submit(task("sound", ledger.id(), ledger)));
        assertRefused(
                ErrorCode.NOT_FOUND, () -> open().status(Hashes.sha3("sound").hex()));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> open().status("../../wallet.json"));
    }
}
