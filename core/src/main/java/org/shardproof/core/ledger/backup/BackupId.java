package org.shardproof.core.ledger.backup;

import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** One backup of the ledger, begun at {@code time} in Unix milliseconds. It holds at least that {@code round}. */
public record BackupId(long time, long round) {
    public static final Comparator<BackupId> NEWEST_FIRST = Comparator.comparingLong(BackupId::time)
            .thenComparingLong(BackupId::round)
            .reversed();

    private static final Pattern NAME = Pattern.compile("(0|[1-9][0-9]{0,14})-(0|[1-9][0-9]{0,17})\\.backup");

    /** Empty for any other file's name. */
    public static Optional<BackupId> ofName(String name) {
        Matcher parts = NAME.matcher(name);
        return parts.matches()
                ? Optional.of(new BackupId(Long.parseLong(parts.group(1)), Long.parseLong(parts.group(2))))
                : Optional.empty();
    }

    public static BackupId parse(String name) {
        return ofName(name)
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.INVALID_PARAMETERS, "that is not a backup's name"));
    }

    public String name() {
        return time + "-" + round + ".backup";
    }

    /** Its time and round, for a sentence. */
    public String describe() {
        return Instant.ofEpochSecond(time / 1000) + " (round " + round + ")";
    }
}
