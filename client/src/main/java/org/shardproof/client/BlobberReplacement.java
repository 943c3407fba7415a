package org.shardproof.client;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;

/** Asks the ledger to move one slot, and follows the rebuild. */
record BlobberReplacement(AllocationAccess access) {
    private static final Duration POLL = Duration.ofSeconds(1);

    /** How long a slot may be without a repair order, as when its target has gone offline. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    Placement.Replaced run(String blobber, @Nullable String with, boolean allowSameMachine) {
        LedgerClient ledger = access.clients().ledger();
        Allocation allocation = access.allocation();
        NodeId from = Placement.idOf(blobber, ledger);
        NodeId to = with == null ? NodeId.NONE : Placement.idOf(with, ledger);
        Optional<Allocation.Slot> held = allocation.slotOf(from);
        Allocation.Slot now;
        if (held.isEmpty()) {
            now = movedEarlier(allocation, from, to)
                    .orElseThrow(
                            () -> new ShardproofException(
                                    ErrorCode.NOT_FOUND,
                                    blobber
                                            + " holds no slot of this allocation; 'shardproof allocation show' lists those that do"));
        } else {
            request(new Input.ReplaceBlobber(allocation.id(), from, to, allowSameMachine));
            now = to.equals(from) ? awaitCallOff(held.get()) : awaitMove(held.get());
        }
        new DeletionProtection(access)
                .removeNotices(
                        notice -> notice.ofSlot() && notice.subject().hex().equals(from.hex()));
        return new Placement.Replaced(
                now.slot(), held.map(Allocation.Slot::name).orElse(blobber), now.name());
    }

    private void request(Input.ReplaceBlobber call) {
        try {
            access.clients().ledger().execute(call);
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.PROTECTED
                    ? new DeletionProtection(access).giveNoticeOfReplacement(call.from(), call.to())
                    : e;
        }
    }

    /** The network goes on when the caller is killed, so the next may find the work done. */
    private Optional<Allocation.Slot> movedEarlier(Allocation allocation, NodeId from, NodeId to) {
        return access.clients().ledger().repairs(allocation.id()).stream()
                .map(Repair::order)
                .filter(order -> order.fromId().equals(from))
                .map(order -> allocation.slot(order.slot()))
                .filter(slot -> to.equals(NodeId.NONE) || slot.blobberId().equals(to))
                .findFirst();
    }

    /** The ledger withdraws the order at the end of the round, unless the move is all but done or the slot needs it anyway. */
    private Allocation.Slot awaitCallOff(Allocation.Slot before) {
        for (Duration waited = Duration.ZERO; waited.compareTo(PATIENCE) < 0; waited = waited.plus(POLL)) {
            Allocation.Slot now = access.allocation().slot(before.slot());
            RepairOrder order = now.repair();
            if (order == null || order.targetId().equals(now.blobberId())) {
                return now;
            }
            Parallel.pause(POLL);
        }
        throw new ShardproofException(
                ErrorCode.CONFLICT,
                "the replacement is called off, but the network is still moving slot " + before.slot() + " from "
                        + before.name() + "; see 'shardproof status'");
    }

    private Allocation.Slot awaitMove(Allocation.Slot before) {
        access.notice("The network is moving slot " + before.slot() + " from " + before.name()
                + ". It goes on if you stop waiting.");
        for (Duration idle = Duration.ZERO; idle.compareTo(PATIENCE) < 0; Parallel.pause(POLL)) {
            Allocation.Slot now = access.allocation().slot(before.slot());
            if (!now.blobberId().equals(before.blobberId())) {
                return now;
            }
            idle = now.repair() == null ? idle.plus(POLL) : Duration.ZERO;
        }
        throw new ShardproofException(
                ErrorCode.TOO_FEW_BLOBBERS,
                "no blobber is rebuilding slot " + before.slot() + " now, so " + before.name()
                        + " keeps it until one can; see 'shardproof status'");
    }
}
