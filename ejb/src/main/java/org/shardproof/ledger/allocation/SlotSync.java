package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import org.shardproof.core.config.Setting;
import org.shardproof.ledger.chain.Round;

/** How far a slot's holder has followed the owner's commits. */
@Embeddable
public class SlotSync {
    /** Each method is a transition, and returns the next state. */
    enum State {
        /** The holder has redeemed a marker that matches the latest version. */
        CONFIRMED,
        /** The owner says that the holder has the latest version, and the holder has yet to show it. */
        UNCONFIRMED,
        /** The holder lacks the latest version. */
        BEHIND;

        /** The owner recorded a commit, and says whether the holder acknowledged it. */
        State commit(boolean acknowledged) {
            return acknowledged ? UNCONFIRMED : BEHIND;
        }

        /** The holder redeemed a marker, which has yet to be compared with the version. */
        State redeem() {
            return this == BEHIND ? BEHIND : UNCONFIRMED;
        }

        /** A marker of the holder's matches a version, which need not be the latest after a rebuild. */
        State confirm(boolean latest) {
            return latest ? CONFIRMED : BEHIND;
        }

        /** The holder has not confirmed a version in time. */
        State timeOut() {
            return switch (this) {
                case UNCONFIRMED, BEHIND -> BEHIND;
                case CONFIRMED -> throw new IllegalStateException("a slot that is " + this + " cannot time out");
            };
        }
    }

    /** The version that the holder has, according to the owner or to its own marker. */
    @Column(name = "held_version")
    private long heldVersion;

    /** The version that it has shown by redeeming the matching marker. */
    @Column(name = "sealed_version")
    private long confirmedVersion;

    @Column
    private boolean behind;

    /** The round from which a confirmation has been due, or 0. One can be due for an earlier commit while it is behind. */
    @Column(name = "unsealed_since")
    private long unconfirmedSince;

    protected SlotSync() {}

    State state() {
        if (behind) {
            return State.BEHIND;
        }
        return unconfirmedSince > 0 ? State.UNCONFIRMED : State.CONFIRMED;
    }

    long heldVersion() {
        return heldVersion;
    }

    long confirmedVersion() {
        return confirmedVersion;
    }

    void commit(long version, boolean acknowledged, long round) {
        enter(state().commit(acknowledged));
        if (acknowledged) {
            heldVersion = version;
            unconfirmedSince = unconfirmedSince > 0 ? unconfirmedSince : round;
        }
    }

    /** The deadline starts again: under steady writing a blobber is always a marker short, and what counts is that it keeps up. */
    void redeem(long round) {
        enter(state().redeem());
        unconfirmedSince = round;
    }

    void confirm(long version, long latestVersion) {
        enter(state().confirm(version >= latestVersion));
        confirmedVersion = version;
        holdOnlyWhatIsConfirmed();
    }

    boolean isOverdue(Round round) {
        return unconfirmedSince > 0 && round.isPast(unconfirmedSince, Setting.SEAL_GRACE_ROUNDS);
    }

    void timeOut() {
        enter(state().timeOut());
        holdOnlyWhatIsConfirmed();
    }

    private void holdOnlyWhatIsConfirmed() {
        heldVersion = confirmedVersion;
        unconfirmedSince = 0;
    }

    private void enter(State next) {
        behind = next == State.BEHIND;
    }
}
