package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.proof.Outcome;

/** What checks, and the holder's own reports, have shown of the data in a slot. */
@Embeddable
public class SlotIntegrity {
    /** Each method is a transition, and returns the next state. */
    enum State {
        /** Nothing is known to be wrong. */
        SOUND,
        /** It has passed no proof since it was rebuilt. */
        UNVERIFIED,
        /** The holder has reported damage itself. */
        LOSS_REPORTED,
        /** The same, before it passed a proof after its last rebuild. The holder is not trusted to repair it again. */
        UNVERIFIED_LOSS_REPORTED,
        /** A check has found damage, or the holder has left too many challenges unanswered. */
        DAMAGED;

        /** A proof was passed. That clears no damage, since the proof may simply have missed the bad shard. */
        State verify() {
            return switch (this) {
                case SOUND, UNVERIFIED -> SOUND;
                case LOSS_REPORTED, UNVERIFIED_LOSS_REPORTED -> LOSS_REPORTED;
                case DAMAGED -> DAMAGED;
            };
        }

        State reportLoss() {
            return switch (this) {
                case SOUND -> LOSS_REPORTED;
                case UNVERIFIED -> UNVERIFIED_LOSS_REPORTED;
                case LOSS_REPORTED, UNVERIFIED_LOSS_REPORTED, DAMAGED ->
                    throw new IllegalStateException("a slot that is " + this + " cannot take a report of a loss");
            };
        }

        /** What a check finds outweighs what the holder reported. */
        State failCheck() {
            return DAMAGED;
        }

        /** A rebuild that is not {@code complete} gets no proof, which could fall on a shard that it had to leave out. */
        State rebuild(boolean complete) {
            return complete ? UNVERIFIED : SOUND;
        }

        /** Catching up adds what the holder missed and leaves the rest alone, so known damage stays. */
        State catchUp(boolean complete) {
            return switch (this) {
                case SOUND, UNVERIFIED -> rebuild(complete);
                case LOSS_REPORTED, UNVERIFIED_LOSS_REPORTED -> complete ? UNVERIFIED_LOSS_REPORTED : LOSS_REPORTED;
                case DAMAGED -> DAMAGED;
            };
        }
    }

    @Enumerated(EnumType.STRING)
    @Column
    private RepairOrder.@Nullable Reason damage;

    @Column
    private boolean unverified;

    /** The challenges that the holder has left unanswered, less one for each that it has passed. */
    @Column
    private int unanswered;

    protected SlotIntegrity() {}

    State state() {
        if (damage == null) {
            return unverified ? State.UNVERIFIED : State.SOUND;
        } else if (damage == RepairOrder.Reason.REPORTED_LOSS) {
            return unverified ? State.UNVERIFIED_LOSS_REPORTED : State.LOSS_REPORTED;
        }
        return State.DAMAGED;
    }

    /** How the damage came to be known, if there is any. */
    Optional<RepairOrder.Reason> damage() {
        return Optional.ofNullable(damage);
    }

    boolean isUnverified() {
        return unverified;
    }

    void verify() {
        enter(state().verify(), damage);
    }

    void reportLoss() {
        enter(state().reportLoss(), RepairOrder.Reason.REPORTED_LOSS);
    }

    /** An earlier check's finding stays the reason for the repair. */
    void failCheck(RepairOrder.Reason finding) {
        enter(state().failCheck(), state() == State.DAMAGED ? damage : finding);
    }

    void settleChallenge(Outcome outcome, long unansweredLimit) {
        switch (outcome) {
            case PROVED -> {
                verify();
                // Only by one, or a blobber could answer for what it still has and keep silent on the rest.
                unanswered = Math.max(0, unanswered - 1);
            }
            // A failed proof replaces any earlier finding as the reason for the repair.
            case WRONG, MISSING -> enter(state().failCheck(), RepairOrder.Reason.FAILED_CHALLENGE);
            case TIMED_OUT -> {
                unanswered++;
                if (damage == null && unanswered >= unansweredLimit) {
                    failCheck(RepairOrder.Reason.UNANSWERED_CHALLENGES);
                }
            }
            case OFFLINE, NO_LONGER_OWED, CANCELLED -> {}
        }
    }

    void rebuild(boolean complete) {
        enter(state().rebuild(complete), null);
        unanswered = 0;
    }

    /** The unanswered challenges still count, or a holder could clear them by missing a commit. */
    void catchUp(boolean complete) {
        enter(state().catchUp(complete), damage);
    }

    private void enter(State next, RepairOrder.@Nullable Reason reason) {
        unverified = next == State.UNVERIFIED || next == State.UNVERIFIED_LOSS_REPORTED;
        damage = reason;
    }
}
