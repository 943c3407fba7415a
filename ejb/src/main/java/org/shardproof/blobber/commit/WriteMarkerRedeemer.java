package org.shardproof.blobber.commit;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.MarkerEntity;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.TransactionSender;

/**
 * Sends the blobber's write markers to the ledger, which confirms the slot and bases its challenges on the latest
 * marker.
 */
public final class WriteMarkerRedeemer {
    private static final int MARKERS_PER_CALL = Input.CommitConnection.MAX_ROOTS + 1;

    /** With one, a writer would outrun the blobber at 8 commits a second, and each proof would need more markers than the last. */
    private static final int CALLS_AT_ONCE = 4;

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final TransactionSender transactions;

    public WriteMarkerRedeemer(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
        this.transactions = new TransactionSender(node.ledger());
    }

    public void step() {
        BestEffort.forEach(localSlots.withUnredeemedMarkers(), this::redeem);
    }

    private void redeem(AllocationId allocationId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        if (allocation.finalized()) {
            return;
        }
        MarkerEntity first =
                localSlots.read(allocationId, local -> local.markersFrom(0, 1).get(0));
        if (allocation
                .repairBy(node.id())
                .filter(order -> order.id().equals(first.repairId()))
                .isPresent()) {
            transactions.send(
                    allocationId.hex(),
                    new Input.CommitConnection(first.marker(), new byte[0], first.seal(), Hash.NONE));
            return;
        }
        allocation.slotOf(node.id()).filter(slot -> !slot.awaitsMarker()).ifPresent(slot -> {
            localSlots.compareWithLedger(allocation, slot);
            // Redemption continues from the ledger's marker, so nothing is skipped or lost across a crash. If that
            // marker is not in this chain, the slot stays unconfirmed and is repaired.
            WriteMarker last = slot.redeemed();
            OptionalLong redeemed =
                    last == null ? OptionalLong.of(0) : localSlots.read(allocationId, local -> local.numberOf(last));
            redeemed.ifPresent(number -> redeemAfter(allocationId, number, last));
        });
    }

    private void redeemAfter(AllocationId allocationId, long redeemed, @Nullable WriteMarker known) {
        List<MarkerEntity> waiting = localSlots.read(
                allocationId, local -> local.markersFrom(redeemed + 1, CALLS_AT_ONCE * MARKERS_PER_CALL));
        if (localSlots.read(
                        allocationId,
                        local -> local.row().latestMarker() - local.row().unredeemed())
                < redeemed) {
            localSlots.update(allocationId, local -> local.row().redeemed(redeemed));
        }
        if (waiting.isEmpty()) {
            transactions.forget(allocationId.hex());
            return;
        }
        List<Input.CommitConnection> calls = new ArrayList<>();
        WriteMarker before = known;
        for (int from = 0; from < waiting.size(); from += MARKERS_PER_CALL) {
            List<MarkerEntity> some = waiting.subList(from, Math.min(waiting.size(), from + MARKERS_PER_CALL));
            Input.CommitConnection call = redemption(allocationId, some, before);
            calls.add(call);
            before = call.writeMarker();
            if (!before.saysTheSameAs(some.get(some.size() - 1).marker())) {
                break;
            }
        }
        transactions.send(allocationId.hex(), calls);
    }

    private Input.CommitConnection redemption(
            AllocationId allocationId, List<MarkerEntity> waiting, @Nullable WriteMarker known) {
        ByteArrayOutputStream between = new ByteArrayOutputStream();
        int last = 0;
        // A redemption ends where the chain hash does not carry on: at an empty root, or a marker without one.
        for (;
                last < waiting.size() - 1
                        && !waiting.get(last).marker().allocationRoot().isEmpty()
                        && MarkerChain.areChained(known, waiting.get(last).marker())
                        && waiting.get(last + 1).marker().isChained();
                last++) {
            between.writeBytes(waiting.get(last).marker().allocationRoot().bytes());
        }
        MarkerEntity latest = waiting.get(last);
        Hash previousSeal = localSlots.read(allocationId, local -> local.sealBefore(latest.number()));
        return new Input.CommitConnection(latest.marker(), between.toByteArray(), latest.seal(), previousSeal);
    }
}
