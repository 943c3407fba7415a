package org.shardproof.core.ledger.trail;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A time for which a slot's shards could not be counted on. Times are Unix times, and {@code ended} is 0 while it lasts.
 *
 * @param rebuiltOn the blobber that rebuilt the slot, if one did
 * @param unrebuilt how many stored objects a rebuild had to leave out
 */
public record Incident(
        int slot,
        String blobber,
        String machine,
        Cause cause,
        long detected,
        long ended,
        @Nullable Ending ending,
        String rebuiltOn,
        int unrebuilt) {
    public enum Cause {
        FAILED_CHALLENGE,
        UNANSWERED_CHALLENGES,
        UNAVAILABLE_PIECE,
        FAILED_SAMPLE,
        /** A reader met bad blocks, and so did the ledger when it asked for them. */
        REPORTED_BY_READER,
        REPORTED_BY_BLOBBER,
        /** A rebuild left stored objects out. */
        MISSING_OBJECTS,
        OFFLINE,
        MISSED_WRITE;

        /** Otherwise the blobber is only away or behind, and is not known to have lost anything. */
        public boolean isDamage() {
            return this != OFFLINE && this != MISSED_WRITE;
        }

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public enum Ending {
        REBUILT,
        /** The blobber is back, and has all writes. */
        RETURNED,
        /** The blobber that was away or behind has damage, which is the next incident. */
        FOUND_DAMAGED,
        ALLOCATION_ENDED;

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Whether shards were damaged, or had to be given up. */
    public boolean isLoss() {
        return cause.isDamage() || ending == Ending.REBUILT;
    }
}
