package org.shardproof.cli;

import java.io.Console;
import java.io.PrintWriter;
import java.time.Duration;
import org.shardproof.client.Progress;

/** Shows a transfer on standard error: one line that changes on a terminal, and a line now and then elsewhere. */
final class TransferProgress implements Progress, AutoCloseable {
    private final PrintWriter err;
    private final String verb;
    private final boolean terminal = isTerminal();
    private final long interval = Duration.ofMillis(terminal ? 200 : 3000).toNanos();
    private final long started = System.nanoTime();
    private long shownAt = started;

    TransferProgress(PrintWriter err, String verb) {
        this.err = err;
        this.verb = verb;
    }

    /** JDK 22 to 24 give a console even for a pipe, and have a method to tell, which 17 lacks. */
    @SuppressWarnings("SystemConsoleNull")
    private static boolean isTerminal() {
        Console console = System.console();
        try {
            return console != null
                    && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException e) {
            return true;
        }
    }

    @Override
    public synchronized void update(long doneBytes, long totalBytes) {
        long now = System.nanoTime();
        if (now - shownAt < interval || totalBytes == 0) {
            return;
        }
        shownAt = now;
        String line = verb + " " + Figures.bytes(doneBytes) + " of " + Figures.bytes(totalBytes) + " ("
                + 100 * doneBytes / totalBytes + "%), " + Figures.bytes((long) (doneBytes * 1e9 / (now - started)))
                + "/s";
        err.print(terminal ? "\r" + line + "\033[K" : line + "\n");
        err.flush();
    }

    @Override
    public synchronized void close() {
        if (terminal && shownAt != started) {
            err.print("\r\033[K");
            err.flush();
        }
    }
}
