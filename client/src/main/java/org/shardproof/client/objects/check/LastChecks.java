package org.shardproof.client.objects.check;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When every slot's shard of an object last passed a sample, when every byte of them last did, and when a shard last failed
 * either. Null is never.
 */
public record LastChecks(
        @Nullable Instant sampled,
        @Nullable Instant read,
        @Nullable Instant damaged) {
    /** For a file that needs both objects. It is only as well checked as the worse. */
    public LastChecks and(LastChecks other) {
        return new LastChecks(
                earlier(sampled, other.sampled),
                earlier(read, other.read),
                damaged == null || (other.damaged != null && other.damaged.isAfter(damaged)) ? other.damaged : damaged);
    }

    private static @Nullable Instant earlier(@Nullable Instant one, @Nullable Instant other) {
        return one == null || (other != null && one.isBefore(other)) ? one : other;
    }
}
