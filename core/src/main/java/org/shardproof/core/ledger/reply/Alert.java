package org.shardproof.core.ledger.reply;

import java.util.stream.Stream;

/** Something that the network cannot repair by itself. The subject is a node's name or an allocation's id, if any. */
public record Alert(Kind kind, String subject, String message) {
    /** The warning may have been posted two months before the allocation expires, so the expiry is an alert of its own. */
    public static Stream<Alert> of(Replies.Warning warning) {
        return (warning.expired() ? Stream.of(Kind.EXPIRY, Kind.EXPIRED) : Stream.of(Kind.EXPIRY))
                .map(kind -> new Alert(
                        kind,
                        warning.allocation().hex(),
                        "allocation " + warning.allocation() + " " + warning.message()));
    }

    public enum Kind {
        MASS_FAILURE,
        DISK_AWAY,
        UNRESPONSIVE,
        OFFLINE,
        NO_TARGET,
        UNREBUILDABLE,
        OUT_OF_REACH,
        NO_MARGIN,
        LEDGER_STALLED,
        LEDGER_BEHIND,
        AWAITS_ADOPTION,
        LEDGER_RESTORED,
        NO_BACKUP,
        TOO_FEW_VALIDATORS,
        UNCHECKED,
        SINGLE_POINT_OF_FAILURE,
        REPAIR_STALLED,
        DELETION_NOTICE,
        /** Only for the webhook and the metrics, like the next two: {@code status} has these as warnings. */
        EXPIRY,
        EXPIRED,
        LEDGER_AWAY;

        /** Whether a sound allocation can have it, so that it takes a look at each one to find. */
        public boolean isPaged() {
            return this == SINGLE_POINT_OF_FAILURE || this == DELETION_NOTICE || this == EXPIRY || this == EXPIRED;
        }
    }
}
