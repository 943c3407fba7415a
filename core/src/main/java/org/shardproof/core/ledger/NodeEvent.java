package org.shardproof.core.ledger;

import java.util.Locale;

/** A line in a node's record. {@code challenge} is the id of the one that it rests on, if any. */
public record NodeEvent(long round, long time, Kind kind, String detail, String challenge) {
    public enum Kind {
        WENT_OFFLINE,
        RETURNED,
        /** It was accused, and passed the ledger's recheck. */
        CLEARED,
        FAILED_SAMPLE,
        FAILED_CHALLENGE,
        UNAVAILABLE_PIECE,
        LOST_SLOT,
        UNRESPONSIVE,
        FALSE_ACCUSATION,
        COVER_UP,
        REPORTED_LOSS,
        DECLINED_REBUILD,
        DRAINING,
        REMOVED;

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
