package org.shardproof.core.ledger;

import java.util.Locale;

/** A line in a node's record. */
public record NodeEvent(long round, Kind kind, String detail) {
    public enum Kind {
        WENT_OFFLINE,
        RETURNED,
        /** It was accused, and passed the ledger's recheck. */
        CLEARED,
        FAILED_SAMPLE,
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
