package org.shardproof.core.ledger.repair;

import java.util.Locale;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/** The ledger's signed order that {@code targetId} rebuild the slot that {@code fromId} holds. They may be the same. */
public record RepairOrder(
        String id,
        AllocationId allocationId,
        int slot,
        NodeId fromId,
        NodeId targetId,
        Reason reason,
        long round,
        String signature)
        implements Signed {

    public enum Reason {
        FAILED_CHALLENGE,
        UNANSWERED_CHALLENGES,
        UNAVAILABLE_PIECE,
        FAILED_SAMPLE,
        OFFLINE,
        /** Offline, in a mass failure or from a pool that is otherwise sound. It costs the holder nothing. */
        OUTAGE,
        DRAIN,
        REPORTED_LOSS,
        MISSED_COMMIT,
        /** An earlier rebuild had to leave some files out. */
        MISSING_FILES;

        /** Whether the holder is not at fault, and so may keep the slot and repair it itself. */
        public boolean isRepairedInPlace() {
            return this == REPORTED_LOSS || this == MISSED_COMMIT || this == MISSING_FILES;
        }

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Catching up adds what the holder missed, and does not look into the shards that it has. */
    public boolean isCatchUp() {
        return (reason == Reason.MISSED_COMMIT || reason == Reason.MISSING_FILES) && fromId.equals(targetId);
    }

    public RepairOrder signedBy(Wallet ledger) {
        return new RepairOrder(id, allocationId, slot, fromId, targetId, reason, round, ledger.sign(digest()));
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-repair-1", id, allocationId, slot, fromId, targetId, reason.wire(), round);
    }
}
