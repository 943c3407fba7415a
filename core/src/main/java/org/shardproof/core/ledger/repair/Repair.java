package org.shardproof.core.ledger.repair;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.marker.WriteMarker;

/** An order and how far it has come. {@code marker} is there once the ledger has countersigned the rebuilt tree. */
public record Repair(
        RepairOrder order,
        State state,
        long closedRound,
        @Nullable WriteMarker marker) {

    public enum State {
        ORDERED,
        /** The target holds the slot and has yet to pass a challenge. */
        REBUILT,
        DONE,
        CANCELLED
    }
}
