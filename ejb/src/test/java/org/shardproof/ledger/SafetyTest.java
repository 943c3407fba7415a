package org.shardproof.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Overview.Verdict.State;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.RemotePath;

/** What the ledger says of the files, against blobbers that a test controls. Validators never answer. The allocation is 2+1. */
class SafetyTest {
    private final Map<Hash, byte[]> shards = new HashMap<>();
    private volatile BiPredicate<String, String> lacks = (blobber, path) -> false;
    private volatile boolean silent;

    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        net.reopen(Map.of(Setting.SAMPLING_TIMEOUT_MILLIS, 20L, Setting.SAMPLING_RECHECK_SAMPLES, 3L));
        net.outside = this::answer;
        owner = new ScriptedOwner(net, 1L << 30);
    }

    @AfterEach
    void close() {
        net.close();
    }

    /** Each of a file's shards is its path. */
    private ShardRoots roots(String path) {
        byte[] shard = path.getBytes(UTF_8);
        ShardHasher hasher = new ShardHasher();
        hasher.update(shard, 0, shard.length);
        ShardRoots roots = hasher.finish().roots();
        shards.put(roots.validationRoot(), shard);
        return roots;
    }

    private void store(int files) {
        owner.commit(
                IntStream.range(0, files)
                        .mapToObj(i -> "/" + i)
                        .<ObjectChange>map(path -> new ObjectChange.Put(
                                new RemotePath(path),
                                new CodedContent(
                                        2L * path.length(),
                                        Hashes.sha3(path),
                                        Collections.nCopies(3, roots(path)),
                                        null),
                                Attributes.NONE))
                        .toList(),
                0,
                1,
                2);
    }

    private Transport.Reply answer(Transport.Exchange exchange) {
        if (silent || !exchange.uri().getPath().endsWith("/blocks")) {
            return new Transport.Reply(503, new byte[0]);
        }
        SampleTask task =
                Json.parse(exchange.body().get(0), SampleRequest.class).task();
        byte[] shard = shards.get(task.blocks().validationRoot());
        return lacks.test(task.blobber().name(), new String(shard, UTF_8))
                ? new Transport.Reply(400, Json.bytes(new ErrorBody("shard_missing", "shard_missing: gone")))
                : new Transport.Reply(200, Json.bytes(new RangeProof(List.of(), List.of(), shard)));
    }

    private void run(int rounds) {
        for (int i = 0; i < rounds; i++) {
            net.rounds(1);
            net.ledger.sampler().step();
            net.ledger.monitor();
        }
    }

    /** Checks on the way that the console's figures are the same. */
    private Replies.Status status() {
        Replies.Status status = net.ledger.status("");
        List<Overview.MarginCount> bands = net.ledger
                .overview()
                .allocations(owner.id, false, 0)
                .allocations()
                .get(0)
                .bands();
        assertThat(net.ledger.overview().safety()).isEqualTo(status.safety());
        assertThat(bands).isEqualTo(status.safety().bands());
        assertThat(bands.stream().mapToLong(Overview.MarginCount::files).sum()).isEqualTo(status.files());
        assertThat(bands.stream()
                        .filter(band -> band.losses() < 0)
                        .mapToLong(Overview.MarginCount::files)
                        .sum())
                .isEqualTo(status.lost());
        return status;
    }

    private State verdict() {
        return status().safety().verdict().state();
    }

    private List<Alert.Kind> alerts() {
        return status().alerts().stream().map(Alert::kind).toList();
    }

    private RepairOrder damage(int slot) {
        net.call(owner.holder(slot), new Input.ReportLoss(owner.id));
        return owner.slot(slot).repair();
    }

    private MissingShard gap(String path) {
        return new MissingShard(
                new RemotePath(path).lookupHash(owner.id), roots(path).validationRoot());
    }

    @Test
    void withTooFewValidatorsNothingIsCalledSafe() {
        store(2);
        net.call(net.validators.get(0), new Input.GoOffline());
        assertThat(verdict()).isEqualTo(State.LOCAL);

        net.call(net.validators.get(1), new Input.GoOffline());
        assertThat(alerts()).containsExactly(Alert.Kind.TOO_FEW_VALIDATORS);
        assertThat(status().safety().verdict().message()).startsWith("Not checked: no proofs run, since 2 of the 3");

        net.call(net.validators.get(1), new Input.ValidatorHealthCheck());
        assertThat(alerts()).isEmpty();
    }

    @Test
    void withProofsSwitchedOffNothingIsCalledSafe() {
        store(2);
        net.reopen(Map.of(Setting.CHALLENGE_ENABLED, 0L));

        assertThat(status().safety().verdict().message()).startsWith("Not checked: no proofs run, since the ledger's");
    }

    @Test
    void filesThatCanLoseNoMoreRaiseAnAlertAlthoughTheirRepairIsUnderWay() {
        store(2);
        damage(0);

        assertThat(verdict()).isEqualTo(State.AT_RISK);
        assertThat(alerts()).containsExactly(Alert.Kind.NO_MARGIN);
    }

    @Test
    void aBlobberThatFailsInOneAllocationIsSampledInItsOthersAtOnce() {
        store(2);
        ScriptedOwner first = owner;
        owner = new ScriptedOwner(net, 1L << 30);
        store(2);
        run(1);
        lacks = (blobber, path) -> blobber.equals("blobber-2");

        net.call(first.wallet, new Input.ReportBadBlocks(first.id, 1, new RemotePath("/0").lookupHash(first.id), 0, 1));
        run(70);

        assertThat(owner.slot(1).repair().reason()).isEqualTo(RepairOrder.Reason.FAILED_SAMPLE);
        long now = net.clock.instant().getEpochSecond();
        assertThat(Stream.of(first, owner)
                        .map(one -> net.ledger.statement(one.id, now - 70, now).open(net.key.publicKey())))
                .allMatch(trail -> trail.days().stream()
                        .flatMap(day -> day.checks().stream())
                        .anyMatch(checks -> checks.failed() > 0))
                .flatExtracting(Statement::incidents)
                .extracting(Incident::cause)
                .containsExactly(Incident.Cause.REPORTED_BY_READER, Incident.Cause.FAILED_SAMPLE);
    }

    @Test
    void withNoValidatorTheLedgerFindsAWipedBlobberWithinMinutes() {
        store(2);
        net.validators.forEach(validator -> net.call(validator, new Input.GoOffline()));
        run(70);
        assertThat(owner.allocation().isHealthy()).isTrue();

        lacks = (blobber, path) -> blobber.equals("blobber-2");
        run(70);

        assertThat(owner.slot(1).repair().reason()).isEqualTo(RepairOrder.Reason.FAILED_SAMPLE);
        assertThat(status().repairs()).isEqualTo(1);
    }

    @Test
    void aDayWithoutSamplesLeavesFilesUncheckedUntilTheLedgerHasTakenSomeItself() {
        store(2);
        run(1);
        net.clock.advance(Duration.ofDays(1));
        net.rounds(1);

        assertThat(verdict()).isEqualTo(State.UNCHECKED);
        assertThat(status().unchecked()).isEqualTo(2);
        assertThat(alerts()).containsExactly(Alert.Kind.UNCHECKED);

        run(1);
        assertThat(verdict()).isEqualTo(State.LOCAL);
        assertThat(alerts()).isEmpty();
    }

    @Test
    void aBlobberThatDoesNotAnswerTheLedgerAloneGetsASecondChance() {
        store(2);
        run(1);
        net.clock.advance(Duration.ofDays(1));
        silent = true;

        run(2);
        assertThat(status().blobbers()).allMatch(NodeInfo::online);
        assertThat(verdict()).isEqualTo(State.UNCHECKED);

        run(60);
        assertThat(alerts()).contains(Alert.Kind.UNRESPONSIVE);
    }

    @Test
    void filesOnDamagedSlotsAreLostOnlyIfTheyCannotBeRead() {
        store(300);
        lacks = (blobber, path) -> path.equals("/7") || path.equals(blobber.equals("blobber-1") ? "/1" : "/2");
        damage(0);
        damage(1);
        assertThat(status()).matches(status -> status.lost() == 0 && status.unchecked() == 300);

        net.ledger.monitor();

        assertThat(status())
                .matches(status -> status.lost() == 1 && status.degraded() == 299 && status.unchecked() == 0);
        assertThat(net.ledger.overview().entries(owner.id, "/", 250).entries())
                .filteredOn(entry -> entry.losses() < 0)
                .extracting(Overview.Entry::path)
                .isSubsetOf(new RemotePath("/7"));

        net.call(owner.holder(2), new Input.GoOffline());
        net.ledger.monitor();
        assertThat(status().lost()).isEqualTo(3);
    }

    @Test
    void whenTooManySlotsAreWipedEveryFileIsLost() {
        store(120);
        lacks = (blobber, path) -> true;
        Stream.of(0, 1).forEach(this::damage);

        net.ledger.monitor();

        assertThat(status().lost()).isEqualTo(120);
        assertThat(verdict()).isEqualTo(State.LOST);
    }

    @Test
    void aFileThatARebuildFailedOnIsNotLostWhileEnoughOthersHaveIt() {
        store(2);
        lacks = (blobber, path) -> blobber.equals("blobber-1");
        RepairOrder order = damage(0);
        net.call(owner.holder(1), new Input.GoOffline());
        net.call(owner.holder(0), new Input.RepairFailed(order.id(), List.of(gap("/0"), gap("/1")), false));
        net.ledger.monitor();
        assertThat(status().lost()).isEqualTo(2);

        net.call(owner.holder(1), new Input.BlobberHealthCheck());

        assertThat(status().lost()).isZero();
        assertThat(alerts()).containsExactly(Alert.Kind.NO_MARGIN);
    }

    @Test
    void aRebuildThatFailsForItsOwnReasonsLosesNoFileThatDamagedSlotsServe() {
        store(3);
        lacks = (blobber, path) -> path.equals("/1");
        RepairOrder order = damage(0);
        damage(1);
        net.call(owner.holder(0), new Input.RepairFailed(order.id(), List.of(gap("/0"), gap("/1")), false));
        net.ledger.monitor();
        assertThat(net.ledger.unrebuilt(owner.id).paths()).containsExactly(new RemotePath("/1"));
        assertThat(status().lost()).isEqualTo(1);

        owner.rebuild(order, gap("/0"), gap("/1"));
        net.ledger.monitor();

        assertThat(net.ledger.unrebuilt(owner.id).paths()).containsExactly(new RemotePath("/1"));
        assertThat(status().lost()).isEqualTo(1);
    }

    @Test
    void aWalletsAllocationsComeWithTheWarningsThatStatusGives() {
        ScriptedOwner brief = new ScriptedOwner(
                net, owner.wallet, ScriptedOwner.request(net, 1 << 20).lasting(3600L, false));
        brief.store("/file", 0, 1, 2);
        assertThat(net.ledger.allocations(owner.wallet.id()).warnings())
                .isEqualTo(net.ledger.status("").warnings())
                .extracting(Replies.Warning::allocation)
                .containsExactly(brief.id);

        net.clock.advance(Duration.ofHours(1));
        net.rounds(2);

        assertThat(net.ledger.status("").safety().verdict().message())
                .startsWith("At risk: 1 stored object will be deleted");
    }
}
