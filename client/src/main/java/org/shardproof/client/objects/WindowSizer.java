package org.shardproof.client.objects;

import java.time.Clock;
import java.util.concurrent.atomic.AtomicInteger;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;

/**
 * How many blocks of each slot travel together in one transfer. A request costs as much as some megabytes of its data,
 * so windows grow in a long transfer, as far as the line's speed and the heap allow.
 */
public final class WindowSizer implements AutoCloseable {
    /** Over all slots, so that memory does not depend on the layout. */
    private static final int FIRST_BLOCKS = 96;

    private static final int FIRST_BLOCKS_PER_SLOT = BlobberClient.BLOCKS_PER_TIMEOUT;
    /** At 4+2, a full pack is then two windows. */
    private static final int LARGEST_STEP = 4;
    /** What is sent again after a failure stays small beside what is done. */
    private static final int SHARE_OF_DONE = 2;

    private static final int WINDOWS_HELD = 4;

    /** A transfer's grown windows take an eighth of the heap between them. */
    private static final int SHARE_OF_HEAP = 8 * WINDOWS_HELD;

    private static final AtomicInteger OPEN = new AtomicInteger();

    private final int first;
    private final long heapInSteps;
    private final Clock clock;
    private final ArrayPool arrays;
    private long done;
    private int latest;
    private long latestAt;

    /** A primary takes all of a window in one request, which leaves no room to grow. */
    public WindowSizer(Layout layout, boolean primary, Clock clock) {
        this(layout, clock, primary ? 0 : Runtime.getRuntime().maxMemory());
    }

    WindowSizer(Layout layout, Clock clock, long heap) {
        this.first = Math.max(1, Math.min(FIRST_BLOCKS_PER_SLOT, FIRST_BLOCKS / layout.slots()));
        this.heapInSteps = heap / SHARE_OF_HEAP / ((long) first * layout.slots() * Limits.BLOCK_BYTES);
        this.clock = clock;
        this.arrays = new ArrayPool(WINDOWS_HELD * layout.slots());

        OPEN.incrementAndGet();
    }

    /** At most a second's worth, at the pace of the one before. */
    public synchronized int next() {
        long now = clock.millis();
        long perSecond = latest * 1000L / Math.max(1, now - latestAt);
        long steps = Math.min(Math.min(done / SHARE_OF_DONE, perSecond) / first, heapInSteps / OPEN.get());
        // Few sizes, since an upload makes new arrays for each.
        latest = first * (steps >= LARGEST_STEP ? LARGEST_STEP : steps >= LARGEST_STEP / 2 ? LARGEST_STEP / 2 : 1);
        latestAt = now;
        done += latest;
        return latest;
    }

    /** For the windows of a series of uploads. */
    public ArrayPool arrays() {
        return arrays;
    }

    public synchronized boolean hasGrown() {
        return latest > first;
    }

    @Override
    public void close() {
        OPEN.decrementAndGet();
    }
}
