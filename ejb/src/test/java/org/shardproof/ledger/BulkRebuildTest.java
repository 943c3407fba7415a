package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;

/** Where a failed blobber's slots go, in what order, and what happens when a rebuild cannot be finished. */
class BulkRebuildTest {
    private SteppedLedger net;
    private Wallet wallet;
    private Wallet failed;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 7, 10_000);
        wallet = net.funded(1000 * Coins.CREDIT);
        failed = net.blobbers.get(0);
    }

    @AfterEach
    void close() {
        net.close();
    }

    /** On the first three blobbers. */
    private ScriptedOwner allocate() {
        return new ScriptedOwner(net, wallet, ScriptedOwner.request(net, 1 << 20));
    }

    private void fail() {
        net.call(failed, new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE);
    }

    private Collection<Long> slotsPerTarget(int allocations) {
        List<ScriptedOwner> owners =
                Stream.generate(this::allocate).limit(allocations).toList();
        fail();
        return owners.stream()
                .collect(Collectors.groupingBy(owner -> owner.slot(0).repair().targetId(), Collectors.counting()))
                .values();
    }

    private static MissingShard gap(ScriptedOwner owner, String path) {
        return new MissingShard(new RemotePath(path).lookupHash(owner.id), Hashes.sha3("v" + path + 0));
    }

    @Test
    void theSlotsAreSpreadEvenlyWhateverThePrices() {
        net.set(net.blobbers.get(3), "{'terms': {'write_price': 10000000}}");

        assertThat(slotsPerTarget(8)).containsExactly(2L, 2L, 2L, 2L);
    }

    @Test
    void theyAreSpreadOverNoMoreBlobbersThanTheSettingAllows() {
        net.reopen(Map.of(Setting.REPAIR_SPREAD, 2L));

        assertThat(slotsPerTarget(6)).containsExactly(3L, 3L);
    }

    @Test
    void noDomainGetsMoreSlotsThanCanBeLostEvenIfThatIsLessEven() {
        net.set(net.blobbers.get(5), "{'failure_domain': 'annex'}");

        assertThat(slotsPerTarget(4)).containsExactly(4L);
    }

    @Test
    void theLeastRedundantAllocationComesFirst() {
        net.reopen(Map.of(Setting.REPAIR_SPREAD, 1L));
        List<ScriptedOwner> owners = Stream.generate(this::allocate).limit(4).toList();
        fail();
        NodeId target = owners.get(0).slot(0).repair().targetId();

        for (ScriptedOwner weakest : owners.subList(2, 4)) {
            Stream.of(1, 2)
                    .limit(owners.indexOf(weakest) - 1L)
                    .forEach(slot -> net.call(weakest.holder(slot), new Input.ReportLoss(weakest.id)));

            assertThat(net.ledger.openRepairs(target).repairs().get(0).order().allocationId())
                    .isEqualTo(weakest.id);
        }
    }

    @Test
    void aTargetThatDeclinesIsNotAskedAgainUntilAllHaveRested() {
        ScriptedOwner owner = allocate();
        fail();
        List<NodeId> asked = new ArrayList<>();

        for (RepairOrder order = owner.slot(0).repair();
                order != null;
                order = owner.slot(0).repair()) {
            asked.add(order.targetId());
            net.call(net.wallet(order.targetId()), new Input.RepairFailed(order.id(), List.of(), true));
        }

        assertThat(asked).hasSize(4).doesNotHaveDuplicates();
        assertThat(net.ledger.status("").alerts())
                .extracting(Alert::kind)
                .containsExactly(Alert.Kind.OFFLINE, Alert.Kind.NO_TARGET);
        net.rounds(10 * SteppedLedger.SEAL_GRACE + 1);
        assertThat(owner.slot(0).repair()).isNotNull();
    }

    @Test
    void blobbersThatFlapCauseOneOrder() {
        net.blobbers.subList(4, 7).forEach(spare -> net.set(spare, "{'not_available': true}"));
        ScriptedOwner owner = allocate();
        for (int flap = 0; flap < 4; flap++) {
            net.call(failed, new Input.GoOffline());
            net.rounds(SteppedLedger.OFFLINE_GRACE / 2);
            net.call(failed, new Input.BlobberHealthCheck());
        }
        assertThat(net.ledger.repairs(owner.id).repairs()).isEmpty();

        fail();
        for (int flap = 0; flap < 4; flap++) {
            net.call(net.blobbers.get(3), new Input.GoOffline());
            net.call(net.blobbers.get(3), new Input.BlobberHealthCheck());
            net.call(failed, new Input.BlobberHealthCheck());
            net.call(failed, new Input.GoOffline());
        }

        assertThat(net.ledger.repairs(owner.id).repairs())
                .extracting(Repair::state)
                .containsExactly(Repair.State.ORDERED);
    }

    @Test
    void aFileThatCannotBeRebuiltIsNamedHoldsUpNoOtherAndIsTriedAgainWhenABlobberReturns() {
        ScriptedOwner owner = allocate();
        owner.store("/good", 0, 1, 2);
        owner.store("/bad", 0, 1, 2);
        fail();
        assertRefused(
                ErrorCode.TOO_FEW_SHARDS, () -> owner.rebuild(owner.slot(0).repair(), gap(owner, "/bad")));
        net.call(owner.holder(1), new Input.ReportLoss(owner.id));
        assertRefused(ErrorCode.CONFLICT, () -> owner.rebuild(owner.slot(0).repair(), gap(owner, "/invented")));

        owner.rebuild(owner.slot(0).repair(), gap(owner, "/bad"));
        owner.rebuild(
                owner.slot(1).repair(),
                new MissingShard(new RemotePath("/bad").lookupHash(owner.id), Hashes.sha3("v/bad1")));

        assertThat(owner.states("/good")).containsOnly(SlotState.HEALTHY);
        assertThat(owner.states("/bad").get(0)).isEqualTo(SlotState.DAMAGED);
        assertThat(net.ledger.status(""))
                .matches(status -> status.lost() == 1 && status.degraded() == 0 && status.repairs() == 0);
        assertThat(Json.text(net.ledger.status("").alerts()))
                .contains("unrebuildable")
                .doesNotContain("/bad");
        assertThat(net.ledger.unrebuilt(owner.id).paths()).containsExactly(new RemotePath("/bad"));
        assertThat(owner.slot(0).formers())
                .extracting(PieceChallenge.Party::id)
                .containsExactly(new NodeId(failed.id()));
        assertThat(owner.allocation().isHealthy())
                .as("so the former holder keeps its shards")
                .isFalse();
        assertThat(net.ledger.sampler().draw(new NodeId(owner.holder(0).id()), 20).stream()
                        .map(sample -> sample.shard().pathHash()))
                .containsOnly(new RemotePath("/good").lookupHash(owner.id));

        net.call(failed, new Input.BlobberHealthCheck());
        RepairOrder retry = owner.slot(0).repair();
        assertThat(retry).matches(RepairOrder::isCatchUp);
        owner.rebuild(retry);
        owner.rebuild(owner.slot(1).repair());
        assertThat(net.ledger.status("").alerts()).isEmpty();
        assertThat(owner.slot(0).formers()).isEmpty();
    }

    @Test
    void aLostFileStaysLostWhenItIsMovedAndWhenThatIsRolledBack() {
        ScriptedOwner owner = allocate();
        RemotePath bad = new RemotePath("/bad");
        RemotePath moved = new RemotePath("/moved");
        owner.store("/bad", 0, 1, 2);
        fail();
        net.call(owner.holder(1), new Input.ReportLoss(owner.id));
        owner.rebuild(owner.slot(0).repair(), gap(owner, "/bad"));
        owner.rebuild(owner.slot(1).repair(), new MissingShard(bad.lookupHash(owner.id), Hashes.sha3("v/bad1")));

        Input.CommitObjects move = owner.prepare(List.of(new ObjectChange.Move(bad, moved)), 0, 1, 2);
        net.call(owner.wallet, move);
        assertThat(net.ledger.unrebuilt(owner.id).paths()).containsExactly(moved);

        AllocationVersion back = move.version().restoring(owner.allocation().previousVersion(), owner.wallet);
        net.call(owner.wallet, new Input.RollbackObjects(back, move.acknowledged()));
        assertThat(net.ledger.unrebuilt(owner.id).paths()).containsExactly(bad);
    }

    @Test
    void withTooFewSourcesOnlineTheSlotStaysAndTheFilesAreNamed() {
        ScriptedOwner owner = allocate();
        owner.store("/a", 0, 1, 2);
        fail();
        net.call(owner.holder(1), new Input.GoOffline());
        RepairOrder order = owner.slot(0).repair();

        net.call(net.wallet(order.targetId()), new Input.RepairFailed(order.id(), List.of(gap(owner, "/a")), false));

        assertRefused(ErrorCode.TOO_FEW_SHARDS, () -> owner.rebuild(order, gap(owner, "/a")));
        assertThat(net.ledger.unrebuilt(owner.id).paths()).containsExactly(new RemotePath("/a"));
        assertThat(owner.holder(0)).isEqualTo(failed);
    }

    @Test
    void aHolderThatSitsOnItsCatchUpLosesTheSlot() {
        ScriptedOwner owner = allocate();
        net.call(wallet, owner.prepare(ScriptedOwner.adding("/a", 10), 0, 1, 2));
        net.rounds(SteppedLedger.SEAL_GRACE + 1);
        assertThat(owner.slot(0).repair().targetId().hex()).isEqualTo(failed.id());

        for (int blink = 0; blink < 10; blink++) {
            net.call(failed, new Input.GoOffline());
            net.call(failed, new Input.BlobberHealthCheck());
            net.rounds(SteppedLedger.SEAL_GRACE - 1);
        }

        assertThat(owner.slot(0).repair().targetId().hex()).isNotEqualTo(failed.id());
    }
}
