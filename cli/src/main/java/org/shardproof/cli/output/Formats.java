package org.shardproof.cli.output;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.tree.RawNames;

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
        if (seconds % 3600 == 0) {
            return count(seconds / 3600, "hour");
        }
        return seconds % 60 == 0 ? count(seconds / 60, "minute") : count(seconds, "second");
    }

    /** Local time with its offset, in one word that --at reads. */
    public static String time(Instant time) {
        return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time.atZone(ZoneId.systemDefault()));
    }

    /** A Unix time in UTC, in one word that --from and --to read. 0 is none. */
    public static String utc(long unixTime) {
        return unixTime == 0 ? "undated" : Instant.ofEpochSecond(unixTime).toString();
    }

    public static String mode(int mode) {
        return String.format(Locale.ROOT, "%04o", mode);
    }

    /** The end of a write's summary. A plain allocation has no versions, and gives 0. */
    public static String newVersion(long version) {
        return version == 0 ? "" : " This is version " + version + ".";
    }

    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    static String hoursMinutesSeconds(long seconds) {
        return String.format(Locale.ROOT, "%d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }

    /** For a command that is to be pasted into a shell. */
    public static String shellQuoted(String word) {
        if (word.chars().anyMatch(RawNames::isControl) || !RawNames.isUtf8(word)) {
            // As they are, such characters would be printed as escapes that the shell does not read.
            StringBuilder escaped = new StringBuilder("$'");
            for (byte b : RawNames.bytes(word)) {
                escaped.append(
                        b >= ' ' && b < 0x7f && b != '\'' && b != '\\' && b != '!'
                                ? String.valueOf((char) b)
                                : String.format(Locale.ROOT, "\\%03o", b & 0xff));
            }
            return escaped + "'";
        }
        return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    public static String secondsSince(long startNanos) {
        return String.format(Locale.ROOT, "%.1f s", (System.nanoTime() - startNanos) / 1e9);
    }
}
