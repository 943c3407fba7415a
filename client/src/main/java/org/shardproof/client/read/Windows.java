package org.shardproof.client.read;

import java.time.Clock;
import java.util.concurrent.atomic.AtomicInteger;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;

/**
 * How many blocks of each slot travel together in one transfer. A request costs as much as some megabytes of its data,
 * so windows grow in a long transfer, as far as the line's speed and the heap allow.
 */
public final class Windows implements AutoCloseable {
    /** Over all slots, so that memory does not depend on the layout. */
    private static final int FIRST_BLOCKS = 96;

    private static final int FIRST_BLOCKS_PER_SLOT = 16;
    private static final int LARGEST_STEP = 6;
    /** What is sent again after a failure stays small beside what is done. */
    private static final int SHARE_OF_DONE = 2;
    /** A transfer holds about four windows, so grown ones take an eighth of the heap between them. */
    private static final int SHARE_OF_HEAP = 32;

    private static final AtomicInteger OPEN = new AtomicInteger();

    private final int first;
    private final long roomInSteps;
    private final Clock clock;
    private final long startedAt;
    private long done;

    /** A primary takes all of a window in one request, which leaves no room to grow. */
    public Windows(Layout layout, boolean primary, Clock clock) {
        this(layout, clock, primary ? 0 : Runtime.getRuntime().maxMemory());
    }

    Windows(Layout layout, Clock clock, long heap) {
        this.first = Math.max(1, Math.min(FIRST_BLOCKS_PER_SLOT, FIRST_BLOCKS / layout.slots()));
        this.roomInSteps = heap / SHARE_OF_HEAP / ((long) first * layout.slots() * Limits.BLOCK_BYTES);
        this.clock = clock;
        this.startedAt = clock.millis();
        OPEN.incrementAndGet();
    }

    /** At most a second's worth at the pace so far, which keeps a window far from any timeout. */
    public int next() {
        long perSecond = done * 1000 / Math.max(1, clock.millis() - startedAt);
        long steps = Math.min(Math.min(done / SHARE_OF_DONE, perSecond) / first, roomInSteps / OPEN.get());
        // Few sizes, since an upload makes new arrays for each.
        int blocks = first * (steps >= LARGEST_STEP ? LARGEST_STEP : steps >= LARGEST_STEP / 2 ? LARGEST_STEP / 2 : 1);
        done += blocks;
        return blocks;
    }

    @Override
    public void close() {
        OPEN.decrementAndGet();
    }
}
