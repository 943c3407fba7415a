package org.shardproof.cli.output;

import java.util.Locale;
import org.shardproof.core.config.Quantities;

/** Formats sizes, counts, times and ids for people to read. */
public final class Formats {

    private Formats() {}

    public static String bytes(long bytes) {
        return Quantities.readableBytes(bytes);
    }

    /** Enough of an id for --allocation. */
    public static String shortId(String id) {
        return id.substring(0, 12);
    }

    public static String period(long seconds) {
        if (seconds % 86_400 == 0) {
            return count(seconds / 86_400, "day");
        }
        return seconds % 3600 == 0 ? count(seconds / 3600, "hour") : count(seconds, "second");
    }

    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    static String hoursMinutesSeconds(long seconds) {
        return String.format(Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }

    /** For a command that is to be pasted into a shell. */
    public static String shellQuoted(String word) {
        return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    public static String secondsSince(long startNanos) {
        return String.format(Locale.ROOT, "%.1f s", (System.nanoTime() - startNanos) / 1e9);
    }
}
