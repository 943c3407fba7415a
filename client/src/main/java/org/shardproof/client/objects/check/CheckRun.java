package org.shardproof.client.objects.check;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.NodeId;

/**
 * One run of {@code verify}, with what it checked itself. One that resumes another has a line of its own.
 *
 * @param ended when it ended, or was last at work if it is not {@code complete}
 * @param percent how much of its scope it was to check
 * @param scope the path and version that it was given, or empty for all that the allocation stores
 * @param complete false if it was interrupted, or is still running
 * @param since when the first of the runs that it resumes began, or else its own start
 * @param place how far it had read a large object
 */
public record CheckRun(
        String id,
        Instant started,
        Instant ended,
        Kind kind,
        double percent,
        String scope,
        boolean complete,
        List<Tally> blobbers,
        Instant since,
        @Nullable Place place) {
    public enum Kind {
        SAMPLED,
        READ
    }

    /** In shards. Those are not checked for which the blobber did not answer, or which it has yet to catch up on. */
    public record Tally(String blobber, NodeId id, int slot, long passed, long failed, long notChecked) {}

    /** The blocks before that one were sound in every slot. */
    public record Place(ObjectKey object, long block) {}

    /** Of two states of one run's line. */
    CheckRun later(CheckRun other) {
        return complete || (!other.complete && ended.isAfter(other.ended)) ? this : other;
    }
}
