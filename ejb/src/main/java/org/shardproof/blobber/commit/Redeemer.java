package org.shardproof.blobber.commit;

import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.MarkerEntity;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;
import org.shardproof.node.worker.TransactionSender;

/** Hands the blobber's markers to the ledger, which seals them and challenges from the latest. */
public final class Redeemer {
    private final NodeContext node;
    private final Holdings holdings;
    private final TransactionSender outbox;

    public Redeemer(NodeContext node, Holdings holdings) {
        this.node = node;
        this.holdings = holdings;
        this.outbox = new TransactionSender(node.ledger());
    }

    public void step() {
        BestEffort.forEach(holdings.withUnredeemedMarkers(), this::redeem);
    }

    private void redeem(String allocationId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        if (allocation.finalized()) {
            return;
        }
        MarkerEntity first =
                holdings.read(allocationId, holding -> holding.markersFrom(0, 1).get(0));
        if (allocation
                .repairBy(node.id())
                .filter(order -> order.id().equals(first.repairId()))
                .isPresent()) {
            outbox.send(allocationId, new Input.CommitConnection(first.marker(), new byte[0], first.seal(), ""));
            return;
        }
        allocation.slotOf(node.id()).ifPresent(slot -> {
            holdings.agreeWith(allocation, slot);
            // The ledger says where the chain stands, so nothing is skipped or lost across a crash.
            // If its marker is not in this chain, the slot stays unsealed, and is repaired.
            WriteMarker last = slot.redeemed();
            OptionalLong redeemed =
                    last == null ? OptionalLong.of(0) : holdings.read(allocationId, holding -> holding.numberOf(last));
            redeemed.ifPresent(number -> redeemAfter(allocationId, number, last));
        });
    }

    private void redeemAfter(String allocationId, long redeemed, @Nullable WriteMarker known) {
        List<MarkerEntity> waiting = holdings.read(
                allocationId, holding -> holding.markersFrom(redeemed + 1, Input.CommitConnection.MAX_ROOTS + 1));
        if (holdings.read(
                        allocationId,
                        holding -> holding.row().latestMarker() - holding.row().unredeemed())
                < redeemed) {
            holdings.update(allocationId, holding -> holding.row().redeemed(redeemed));
        }
        if (waiting.isEmpty()) {
            outbox.forget(allocationId);
            return;
        }
        ByteArrayOutputStream between = new ByteArrayOutputStream();
        int last = 0;
        // A redemption ends where the chain hash does not carry on: at an empty root, or a marker without one.
        for (;
                last < waiting.size() - 1
                        && !waiting.get(last).marker().allocationRoot().isEmpty()
                        && MarkerChain.areChained(known, waiting.get(last).marker())
                        && waiting.get(last + 1).marker().isChained();
                last++) {
            between.writeBytes(Hashes.unhex(waiting.get(last).marker().allocationRoot()));
        }
        MarkerEntity latest = waiting.get(last);
        String previousSeal = holdings.read(
                allocationId,
                holding -> holding.markersFrom(latest.number() - 1, 1).stream()
                        .filter(row -> row.number() < latest.number())
                        .map(MarkerEntity::seal)
                        .findFirst()
                        .orElse(""));
        outbox.send(
                allocationId,
                new Input.CommitConnection(latest.marker(), between.toByteArray(), latest.seal(), previousSeal));
    }
}
