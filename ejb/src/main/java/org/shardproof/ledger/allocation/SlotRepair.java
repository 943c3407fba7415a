package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.repair.RepairOrder;

/** A slot's open repair order, if it has one, and how far that has come. */
@Embeddable
public class SlotRepair {
    /** Each method is a transition, and returns the next state. */
    enum State {
        NONE,
        /** A blobber has an order to rebuild the slot. */
        ORDERED,
        /** The ledger has countersigned the rebuilt tree, to which that blobber may switch at any moment. */
        COUNTERSIGNED;

        State order() {
            return allow(this == NONE, "be ordered", ORDERED);
        }

        /** The target asks again when a commit has changed the tree meanwhile. */
        State countersign() {
            return allow(this != NONE, "be countersigned", COUNTERSIGNED);
        }

        /** The target redeemed the countersigned marker. */
        State finish() {
            return allow(this == COUNTERSIGNED, "finish", NONE);
        }

        State withdraw() {
            return allow(this != NONE, "be withdrawn", NONE);
        }

        private State allow(boolean legal, String transition, State next) {
            if (!legal) {
                throw new IllegalStateException("a repair that is " + this + " cannot " + transition);
            }
            return next;
        }
    }

    @Column(name = "order_json")
    private @Nullable String openOrder;

    /** The round in which the ledger first countersigned the open order's tree, or 0. */
    @Column(name = "countersigned_in")
    private long countersignedIn;

    protected SlotRepair() {}

    State state() {
        if (openOrder == null) {
            return State.NONE;
        }
        return countersignedIn > 0 ? State.COUNTERSIGNED : State.ORDERED;
    }

    @Nullable
    RepairOrder openOrder() {
        return openOrder == null ? null : Json.parse(openOrder, RepairOrder.class);
    }

    long countersignedIn() {
        return countersignedIn;
    }

    void order(RepairOrder order) {
        enter(state().order());
        openOrder = Json.text(order);
    }

    void countersign(long round) {
        enter(state().countersign());
        countersignedIn = countersignedIn > 0 ? countersignedIn : round;
    }

    void finish() {
        enter(state().finish());
    }

    void withdraw() {
        enter(state().withdraw());
    }

    private void enter(State next) {
        openOrder = next == State.NONE ? null : openOrder;
        countersignedIn = next == State.COUNTERSIGNED ? countersignedIn : 0;
    }
}
