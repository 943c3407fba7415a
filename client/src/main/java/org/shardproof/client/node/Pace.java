package org.shardproof.client.node;

import java.time.Duration;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/** Holds the file data of all of a client's transfers to a rate. Requests wait their turn, and then go at full speed. */
public final class Pace {
    public static final Pace UNLIMITED = new Pace(Long.MAX_VALUE);

    /** The time that a request itself takes counts for the next, up to this much. */
    private static final long CREDIT_NANOS = Duration.ofSeconds(1).toNanos();

    private final long bytesPerSecond;
    private boolean begun;
    private long paidUntil;

    public Pace(long bytesPerSecond) {
        ShardproofException.require(
                bytesPerSecond > 0, ErrorCode.INVALID_PARAMETERS, "a rate is at least one byte a second");
        this.bytesPerSecond = bytesPerSecond;
    }

    /** How many blocks of that many shards a request should carry: half a second's worth, and at least one. */
    public int mostBlocks(int shards) {
        return (int) Math.max(1, Math.min(Integer.MAX_VALUE, bytesPerSecond / 2 / shards / Limits.BLOCK_BYTES));
    }

    public void take(long bytes) {
        long wait = bytesPerSecond == Long.MAX_VALUE ? 0 : reserve(bytes);
        if (wait > 0) {
            Parallel.pause(Duration.ofNanos(wait));
        }
    }

    private synchronized long reserve(long bytes) {
        long now = System.nanoTime();
        paidUntil =
                now + (begun ? Math.max(paidUntil - now, -CREDIT_NANOS) : 0) + (long) (1e9 * bytes / bytesPerSecond);
        begun = true;
        return paidUntil - now;
    }
}
