package org.shardproof.cli.output;

import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongSupplier;
import org.shardproof.client.Progress;
import org.shardproof.core.Limits;

/** Shows a transfer on a terminal, in one line that changes. Anywhere else it shows nothing. */
public final class TransferProgress implements Progress, AutoCloseable {
    private static final long INTERVAL_NANOS = 200_000_000;
    private static final long RATE_NANOS = 10_000_000_000L;

    private static final long UNKNOWN = -1;

    private record Point(long nanos, long bytes) {}

    private final PrintWriter err;
    private final String verb;
    private final boolean terminal;
    private final LongSupplier nanos;
    private final Deque<Point> recent = new ArrayDeque<>();

    TransferProgress(PrintWriter err, String verb, boolean terminal, LongSupplier nanos) {
        this.err = err;
        this.verb = verb;
        this.terminal = terminal;
        this.nanos = nanos;
    }

    /** Whether standard error is a terminal. The launcher sets this, because Java can tell only for input and output. */
    public static boolean isTerminal() {
        return Boolean.getBoolean("shardproof.terminal");
    }

    /** The rate is that of the last seconds, so what a resumed transfer had already does not count. */
    @Override
    public synchronized void update(long doneBytes, long totalBytes) {
        long now = nanos.getAsLong();
        if (!terminal
                || totalBytes == 0
                || (!recent.isEmpty() && now - recent.getLast().nanos() < INTERVAL_NANOS)) {
            return;
        }
        Point first = recent.isEmpty() ? new Point(now, doneBytes) : recent.getFirst();
        recent.add(new Point(now, doneBytes));
        recent.removeIf(point -> now - point.nanos() > RATE_NANOS);
        long rate = (long) ((doneBytes - first.bytes()) * 1e9 / Math.max(1, now - first.nanos()));
        boolean known = totalBytes != UNKNOWN;
        err.print("\r" + verb + " " + Formats.bytes(doneBytes)
                + (known ? " of " + Formats.bytes(totalBytes) + " (" + 100 * doneBytes / totalBytes + "%)" : "")
                + (rate > 0 ? ", " + Formats.bytes(rate) + "/s" : "")
                + (rate > 0 && known
                        ? ", " + Formats.hoursMinutesSeconds(Limits.ceilDiv(totalBytes - doneBytes, rate)) + " left"
                        : "")
                + "\033[K");
        err.flush();
    }

    /** For a stream, whose length nobody knows before its end. */
    public Progress withoutTotal() {
        return (doneBytes, totalBytes) -> update(doneBytes, UNKNOWN);
    }

    @Override
    public synchronized void close() {
        if (!recent.isEmpty()) {
            err.print("\r\033[K");
            err.flush();
        }
    }
}
