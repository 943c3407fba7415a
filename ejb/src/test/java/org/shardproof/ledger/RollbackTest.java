package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.node.Refusals;

class RollbackTest {
    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        owner = new ScriptedOwner(net);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private Input.RollbackObjects rollbackTo(AllocationVersion earlier, int... slots) {
        return new Input.RollbackObjects(
                owner.allocation().version().restoring(earlier, owner.wallet),
                Arrays.stream(slots)
                        .mapToObj(slot -> owner.slot(slot).blobberId())
                        .toList());
    }

    private List<ObjectRecord> records() {
        return Stream.of("/", "/d", "/e")
                .flatMap(path ->
                        net.ledger.objects(owner.id, new RemotePath(path).lookupHash(owner.id), "").objects().stream())
                .toList();
    }

    @Test
    void putsBackExactlyTheRecordsThatTheLatestCommitReplacedAndOnlyOnce() {
        owner.store("/d/a", 0, 1, 2);
        AllocationVersion first = owner.allocation().version();
        owner.store("/d/b", 0, 1, 2);
        AllocationVersion second = owner.allocation().version();
        List<ObjectRecord> before = records();
        net.call(
                owner.wallet,
                owner.prepare(
                        List.of(
                                new ObjectChange.Copy(new RemotePath("/d"), new RemotePath("/e")),
                                new ObjectChange.Remove(new RemotePath("/d/a"), false),
                                ScriptedOwner.adding("/d/b", 7).get(0)),
                        0,
                        1,
                        2));
        net.call(
                owner.wallet,
                new Input.CommitObjects(
                        owner.allocation().version().fence(owner.wallet), List.of(), Map.of(), List.of()));

        Refusals.assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.wallet, rollbackTo(first, 0, 1, 2)));
        Refusals.assertRefused(
                ErrorCode.INVALID_SIGNATURE, () -> net.call(owner.holder(0), rollbackTo(second, 0, 1, 2)));
        Refusals.assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> net.call(owner.wallet, rollbackTo(second, 0, 1)));
        net.call(owner.wallet, rollbackTo(second, 0, 1, 2));

        assertThat(records()).isEqualTo(before);
        assertThat(owner.states("/d/a")).containsOnly(SlotState.HEALTHY);
        assertThat(owner.allocation().previousVersion()).isNull();
        Refusals.assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.wallet, rollbackTo(first, 0, 1, 2)));
    }

    @Test
    void aSlotRebuiltSinceTheCommitDoesNotCountForItsRollback() {
        owner.store("/d/a", 0, 1, 2);
        AllocationVersion empty = owner.allocation().previousVersion();
        net.call(owner.holder(0), new Input.GoOffline());
        net.rounds(SteppedLedger.OFFLINE_GRACE);
        RepairOrder order = owner.slot(0).repair();
        Wallet target = net.wallet(order.targetId());
        String marker = net.call(
                target, owner.rebuilt(order, owner.allocation().version().tree(0)));
        net.call(target, owner.redemption(Json.parse(marker, WriteMarker.class)));

        Refusals.assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> net.call(owner.wallet, rollbackTo(empty, 0, 1, 2)));
        assertThat(net.ledger.status("").files()).isEqualTo(1);
    }

    @Test
    void aChangeOfAttributesAloneNeedsNoBlobberAndIsSigned() {
        owner.store("/d/a", 0, 1, 2);
        AllocationVersion before = owner.allocation().version();
        Input.CommitObjects touch =
                owner.prepare(List.of(new ObjectChange.Mkdir(new RemotePath("/d"), "2001-02-03T04:05:06Z")));
        Input.CommitObjects altered = new Input.CommitObjects(
                touch.version(),
                List.of(new ObjectChange.Mkdir(new RemotePath("/d"), "2001-02-03T04:05:07Z")),
                Map.of(),
                List.of());

        Refusals.assertRefused(ErrorCode.FILE_META_ROOT_MISMATCH, () -> net.call(owner.wallet, altered));
        net.call(owner.wallet, touch);

        assertThat(owner.allocation().version().sameContentAs(before)).isTrue();
        assertThat(records().get(0).attributes().modified()).isEqualTo("2001-02-03T04:05:06Z");
        assertThat(owner.states("/d")).containsOnly(SlotState.HEALTHY);
        net.call(owner.wallet, rollbackTo(before));
        assertThat(records().get(0).attributes()).isEqualTo(Attributes.NONE);
    }

    @Test
    void aBlobberLeftTwoCommitsAheadOfTheLedgerIsCaughtUp() {
        owner.store("/d/a", 0, 1, 2);
        WriteMarker last = owner.slot(0).redeemed();
        for (String stray : List.of("one", "two")) {
            WriteMarker.Tree tree = new WriteMarker.Tree(Hashes.sha3(stray), Hashes.sha3(stray), 1);
            last = WriteMarker.next(last, owner.id, last.blobberId(), tree, last.timestamp() + 1, owner.wallet);
            net.call(owner.holder(0), owner.redemption(last));
        }
        net.rounds(SteppedLedger.SEAL_GRACE + 1);

        assertThat(owner.slot(0).repair().isCatchUp()).isTrue();
    }
}
