package org.shardproof.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.node.Refusals;

/** The ledger's sampler, with checkers and blobbers that a test makes honest or not. Every shard is the same block. */
class SamplingTest {
    private static final long CYCLE = 5;
    private static final byte[] SHARD = "shard".getBytes(UTF_8);
    private static final RangeProof PROOF = new RangeProof(List.of(), List.of(), SHARD);

    private final List<SampleTask> given = new CopyOnWriteArrayList<>();
    private final List<SampleTask> rechecked = new CopyOnWriteArrayList<>();
    private volatile Supplier<SampleStatus> checkerSaysOfFirst = () -> SampleStatus.served(List.of(PROOF));
    private volatile Supplier<Transport.Reply> firstAnswers = () -> new Transport.Reply(200, Json.bytes(PROOF));
    private SteppedLedger net;
    private ScriptedOwner owner;
    private NodeId first;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        net.reopen(Map.of(Setting.SAMPLING_CYCLE_ROUNDS, CYCLE, Setting.SAMPLING_TIMEOUT_MILLIS, 20L));
        net.outside = this::answer;
        owner = new ScriptedOwner(net, 1L << 30);
        first = new NodeId(owner.holder(0).id());
    }

    @AfterEach
    void close() {
        net.close();
    }

    private static CodedContent coded(byte[] shard) {
        ShardHasher hasher = new ShardHasher();
        hasher.update(shard, 0, shard.length);
        return new CodedContent(
                2L * shard.length,
                Hashes.sha3(""),
                Collections.nCopies(3, hasher.finish().roots()),
                null);
    }

    private void storeFiles() {
        CodedContent coded = coded(SHARD);
        owner.commit(
                IntStream.range(0, 20)
                        .<ObjectChange>mapToObj(
                                i -> new ObjectChange.Put(new RemotePath("/" + i), coded, Attributes.NONE))
                        .toList(),
                0,
                1,
                2);
    }

    private Transport.Reply answer(Transport.Exchange exchange) {
        if (exchange.uri().getPath().endsWith("/blocks")) {
            rechecked.add(
                    Json.parse(exchange.body().get(0), SampleRequest.class).task());
            return firstAnswers.get();
        }
        SampleTask task = Json.parse(new String(exchange.body().get(0), UTF_8).split("\r\n")[3], SampleTask.class);
        given.add(task);
        return new Transport.Reply(
                200,
                Json.bytes(
                        task.blobber().id().equals(first)
                                ? checkerSaysOfFirst.get()
                                : SampleStatus.served(List.of(PROOF))));
    }

    private void step() {
        net.rounds(1);
        net.ledger.sampler().step();
    }

    private void stepUntil(BooleanSupplier done) {
        for (int i = 0; i < 200 && !done.getAsBoolean(); i++) {
            step();
        }
        assertThat(done.getAsBoolean()).isTrue();
    }

    private List<NodeEvent.Kind> recordOf(NodeId id) {
        return net.ledger.events(id).events().stream().map(NodeEvent::kind).toList();
    }

    private NodeId lastChecker() {
        return given.stream()
                .filter(task -> task.blobber().id().equals(first))
                .reduce((older, newer) -> newer)
                .orElseThrow()
                .checkerId();
    }

    private NodeInfo.State state() {
        return net.ledger.nodes().nodes().get(0).state();
    }

    @Test
    void eachBlobberWithDataIsSampledOnceACycleByCheckersDrawnAtRandom() {
        storeFiles();
        IntStream.rangeClosed(0, (int) CYCLE).forEach(i -> step());
        given.clear();

        IntStream.range(0, 10 * (int) CYCLE).forEach(i -> step());

        assertThat(given.stream()
                        .collect(Collectors.groupingBy(task -> task.blobber().name(), Collectors.counting())))
                .isEqualTo(Map.of("blobber-1", 10L, "blobber-2", 10L, "blobber-3", 10L));
        assertThat(given.stream().map(SampleTask::checkerId).distinct().map(NodeId::hex))
                .containsExactlyInAnyOrderElementsOf(
                        net.validators.stream().map(Wallet::id).toList());
        assertThat(rechecked).isEmpty();
    }

    @Test
    void aTaskHasACyclesSamplesAndTheRecheckBeginsWithTheOneThatFailed() {
        int blocks = 64;
        owner.storeSized("/large", 1 << 29, 0, 1, 2);
        Stream.of(1, 2).forEach(slot -> net.call(owner.holder(slot), new Input.ReportLoss(owner.id)));
        checkerSaysOfFirst = () -> SampleStatus.failed(Finding.MISSING, 5);
        stepUntil(() -> !rechecked.isEmpty());

        List<SampleTask.Blocks> asked = given.get(0).samples();
        assertThat(asked).hasSizeBetween(blocks - 2, blocks);
        assertThat(rechecked.get(0).samples()).containsExactly(asked.get(5));
        assertThat(rechecked.stream().map(SampleTask::blocks)).containsAll(asked);
    }

    @Test
    void aFalseAccusationIsRecheckedAndPutOnBothRecordsWithNoPenalty() {
        storeFiles();
        checkerSaysOfFirst = () -> SampleStatus.failed(Finding.MISSING, 0);

        stepUntil(() -> !recordOf(first).isEmpty());

        assertThat(rechecked).singleElement().matches(task -> task.checkerId().equals(new NodeId(net.key.id())));
        assertThat(net.ledger.events(first).events().get(0).detail()).endsWith("passed 100 samples");
        assertThat(recordOf(first)).containsExactly(NodeEvent.Kind.CLEARED);
        assertThat(recordOf(lastChecker())).containsExactly(NodeEvent.Kind.FALSE_ACCUSATION);
        assertThat(owner.allocation().isHealthy()).isTrue();
    }

    @Test
    void whatACheckerLeavesOutGoesToTheNextAtOnce() {
        Map<Hash, RangeProof> proofs = new HashMap<>();
        owner.commit(
                Stream.of("/a", "/b", "/c")
                        .<ObjectChange>map(path -> {
                            byte[] shard = path.getBytes(UTF_8);
                            CodedContent coded = coded(shard);
                            proofs.put(coded.roots(0).validationRoot(), new RangeProof(List.of(), List.of(), shard));
                            return new ObjectChange.Put(new RemotePath(path), coded, Attributes.NONE);
                        })
                        .toList(),
                0,
                1,
                2);
        Stream.of(1, 2).forEach(slot -> net.call(owner.holder(slot), new Input.ReportLoss(owner.id)));
        checkerSaysOfFirst = () -> SampleStatus.served(
                List.of(proofs.get(given.get(given.size() - 1).blocks().validationRoot())));
        stepUntil(() -> given.size() == 1);
        step();
        step();

        assertThat(given.stream().map(SampleTask::blocks))
                .containsExactlyElementsOf(given.get(0).samples());
        assertThat(rechecked).isEmpty();
    }

    @Test
    void aCheckerThatCoversUpIsFoundOutAndTheSlotRepairedAndSlashed() {
        storeFiles();
        checkerSaysOfFirst =
                () -> SampleStatus.served(List.of(new RangeProof(List.of(), List.of(), "other".getBytes(UTF_8))));
        firstAnswers =
                () -> new Transport.Reply(400, Json.bytes(new ErrorBody("shard_missing", "shard_missing: gone")));

        stepUntil(() -> owner.slot(0).repair() != null);
        RepairOrder order = owner.slot(0).repair();
        owner.rebuild(order);

        assertThat(recordOf(lastChecker())).containsExactly(NodeEvent.Kind.COVER_UP);
        assertThat(recordOf(first)).containsExactly(NodeEvent.Kind.LOST_SLOT, NodeEvent.Kind.FAILED_SAMPLE);
        assertThat(order.reason()).isEqualTo(RepairOrder.Reason.FAILED_SAMPLE);
        assertThat(net.ledger.nodes().nodes().get(0)).matches(node -> node.failed() == 1 && node.slashed() > 0);
        List<NodeEvent> events = net.ledger.events(first).events();
        assertThat(events.get(0).detail()).startsWith("it failed a sample, so slot 0 went to blobber-");
        assertThat(events.get(0).slashed()).isEqualTo(net.ledger.provider(first).slashed());
        assertThat(events.get(1).allocation()).isEqualTo(owner.id);
        assertThat(events.get(1).sample()).isEqualTo(new NodeEvent.Sampled(0, 0, lastChecker(), Finding.MISSING));
    }

    @Test
    void aBlobberThatStallsCountsAsDownAndOwesTheSamePieceUntilItServes() {
        owner.storeSized("/large", 1 << 29, 0, 1, 2);
        checkerSaysOfFirst = () -> SampleStatus.failed(Finding.NO_ANSWER, 0);
        firstAnswers = () -> new Transport.Reply(503, new byte[0]);
        // The other blobbers' checkers cannot show this file either, so they are kept out of it.
        Stream.of(1, 2).forEach(slot -> net.call(owner.holder(slot), new Input.ReportLoss(owner.id)));

        stepUntil(() -> state() == NodeInfo.State.UNRESPONSIVE);
        net.call(owner.holder(0), new Input.BlobberHealthCheck());
        net.reopen();
        stepUntil(() -> given.size() == 4);

        assertThat(given.stream().map(SampleTask::blocks).distinct()).hasSize(1);
        assertThat(state()).isEqualTo(NodeInfo.State.UNRESPONSIVE);
        assertThat(net.ledger.status("").alerts()).extracting(Alert::kind).contains(Alert.Kind.UNRESPONSIVE);

        net.call(
                owner.wallet,
                owner.prepare(List.of(new ObjectChange.Remove(new RemotePath("/large"), false)), 0, 1, 2));
        step();
        step();
        net.call(owner.holder(0), new Input.BlobberHealthCheck());
        assertThat(state()).as("once it owes nothing").isEqualTo(NodeInfo.State.ONLINE);
    }

    /** It sees the whole task with the first request, and would otherwise stall until it gets one without a block that it has lost. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBlobberCannotShedATaskByStallingOrLeavingAtItsFirstBlock(boolean leaves) {
        owner.storeSized("/large", 1 << 29, 0, 1, 2);
        Stream.of(1, 2).forEach(slot -> net.call(owner.holder(slot), new Input.ReportLoss(owner.id)));
        firstAnswers = () -> new Transport.Reply(503, new byte[0]);
        checkerSaysOfFirst = () -> {
            if (leaves && given.size() == 1) {
                net.call(owner.holder(0), new Input.GoOffline());
            }
            return SampleStatus.failed(Finding.NO_ANSWER, 0);
        };

        stepUntil(() -> given.size() == 2);

        assertThat(rechecked.isEmpty()).isEqualTo(leaves);
        assertThat(given.get(1).samples())
                .hasSizeGreaterThan(60)
                .isEqualTo(given.get(0).samples());
    }

    @Test
    void aSilentCheckerCannotKeepABlobberUnresponsive() {
        storeFiles();
        checkerSaysOfFirst = () -> SampleStatus.failed(Finding.NO_ANSWER, 0);
        firstAnswers = () -> new Transport.Reply(503, new byte[0]);
        stepUntil(() -> state() == NodeInfo.State.UNRESPONSIVE);
        checkerSaysOfFirst = () -> {
            throw new ShardproofException(ErrorCode.UNAVAILABLE, "down");
        };
        firstAnswers = () -> new Transport.Reply(200, Json.bytes(PROOF));

        int asked = rechecked.size();
        stepUntil(() -> rechecked.size() > asked);
        step();
        net.call(owner.holder(0), new Input.BlobberHealthCheck());

        assertThat(state()).isEqualTo(NodeInfo.State.ONLINE);
        assertThat(recordOf(lastChecker())).doesNotContain(NodeEvent.Kind.FALSE_ACCUSATION);
    }

    @Test
    void aBlobberCannotBlinkItsWayOutOfASample() {
        storeFiles();
        checkerSaysOfFirst = () -> SampleStatus.failed(Finding.NO_ANSWER, 0);
        firstAnswers = () -> {
            net.submit(owner.holder(0), new Input.GoOffline());
            net.call(owner.holder(0), new Input.BlobberHealthCheck());
            return new Transport.Reply(503, new byte[0]);
        };
        stepUntil(() -> state() == NodeInfo.State.UNRESPONSIVE);
        assertThat(rechecked.stream().map(SampleTask::id).distinct()).hasSize(2);

        firstAnswers = () -> new Transport.Reply(200, Json.bytes(PROOF));
        int asked = rechecked.size();
        stepUntil(() -> rechecked.size() > asked);
        step();
        net.call(owner.holder(0), new Input.BlobberHealthCheck());
        assertThat(state()).as("whatever its checker says").isEqualTo(NodeInfo.State.ONLINE);
    }

    @Test
    void aDrainDoesNotCoverForAFailedSample() {
        storeFiles();
        net.call(net.operator, new Input.DrainNode(first, true));
        checkerSaysOfFirst = () -> SampleStatus.failed(Finding.MISSING, 0);
        firstAnswers =
                () -> new Transport.Reply(400, Json.bytes(new ErrorBody("shard_missing", "shard_missing: gone")));

        stepUntil(() -> owner.slot(0).repair().reason() == RepairOrder.Reason.FAILED_SAMPLE);
    }

    @Test
    void aReportOfBadBlocksHarmsASlotOnlyIfTheLedgerFindsThemBadToo() {
        storeFiles();
        Input report = new Input.ReportBadBlocks(owner.id, 0, new RemotePath("/3").lookupHash(owner.id), 0, 1);
        Refusals.assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.holder(1), report));
        net.call(owner.wallet, report);
        stepUntil(() -> rechecked.size() == 1);
        step();
        assertThat(owner.allocation().isHealthy()).isTrue();

        firstAnswers = () ->
                new Transport.Reply(200, Json.bytes(new RangeProof(List.of(), List.of(), "rot!!".getBytes(UTF_8))));
        net.call(owner.wallet, report);

        stepUntil(() -> owner.slot(0).repair() != null);
    }

    /** The lost half is one large file of three, so a draw by files or by blocks would give another figure. */
    @Test
    void aBlobberThatHoldsHalfItsDataSurvivesNSamplesWithProbabilityTwoToTheMinusN() {
        int trials = 1000;
        ScriptedOwner second = new ScriptedOwner(net, 1L << 30);
        owner.storeSized("/lost", 2 * 40_000, 0, 1, 2);
        owner.storeSized("/d/kept", 2 * 10_000, 0, 1, 2);
        second.storeSized("/kept", 2 * 30_000, 0, 1, 2);
        Hash lost = new RemotePath("/lost").lookupHash(owner.id);

        int[] survived = IntStream.range(0, trials)
                .map(trial -> (int) Stream.generate(
                                () -> net.ledger.sampler().draw(first, 1).get(0))
                        .takeWhile(sample -> !sample.shard().pathHash().equals(lost))
                        .count())
                .toArray();

        for (int n = 1; n <= 6; n++) {
            int samples = n;
            double expected = Math.pow(2, -n);
            assertThat(IntStream.of(survived).filter(count -> count >= samples).count() / (double) trials)
                    .as("after %d", n)
                    .isCloseTo(expected, Assertions.within(3.3 * Math.sqrt(expected * (1 - expected) / trials)));
        }
    }
}
