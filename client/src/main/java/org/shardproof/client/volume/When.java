package org.shardproof.client.volume;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.store.KeptVersions;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** A version as people name it: by its number, by a snapshot's name, by a date or a time, or by an age. */
public sealed interface When {
    /** Throws {@code NOT_FOUND} unless that version is kept. */
    VersionRecord resolve(VolumeReader reader);

    /** A date means its end, and a time without an offset is in {@code zone}. Any other text is a name. */
    static When parse(String typed, ZoneId zone) {
        String name = typed.strip();
        String text = Times.tidied(name);
        ShardproofException.require(
                !text.isEmpty(), ErrorCode.INVALID_PARAMETERS, "a version cannot be named by empty text");
        if (text.matches("\\d{1,18}")) {
            return new Numbered(Long.parseLong(text));
        } else if (Times.looksLikeOne(text)) {
            return new AtTime(Times.parse(text, zone));
        }
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "now", "today" -> new Aged(Duration.ZERO);
            case "yesterday" -> new Yesterday(zone);
            default -> ageOrName(text, name);
        };
    }

    private static When ageOrName(String text, String name) {
        try {
            return new Aged(Times.age(text));
        } catch (ShardproofException notAnAge) {
            return new Named(name, text.matches("[\\d.]+ ?(?i:m)( ago)?") ? "; " + notAnAge.getMessage() : "");
        }
    }

    record Numbered(long number) implements When {
        private static final long UNIX_TIMES = 1_000_000_000;

        @Override
        public VersionRecord resolve(VolumeReader reader) {
            long latest = reader.current().number();
            String problem = number >= 1 && number <= latest
                    ? "version " + number + " has been pruned"
                    : "there is no version " + number
                            + (number > UNIX_TIMES ? "; write a Unix time as @" + number : "");
            return reader.versions(Math.max(1, number), number).stream()
                    .findFirst()
                    .orElseThrow(() -> notFound(problem));
        }
    }

    /** {@code hint} says why it was not taken for an age, if it could be two. */
    record Named(String name, String hint) implements When {
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            // A name that was deleted within a protection's period is still found, since that may have been a thief's
            // doing.
            Stream<Head> earlier =
                    Stream.of(reader).flatMap(same -> same.past().stream()).flatMap(past -> past.heads().stream());
            return Stream.concat(Stream.of(reader.current().head()), earlier)
                    .flatMap(head -> head.snapshots().stream())
                    .filter(snapshot -> snapshot.name().equals(name))
                    .findFirst()
                    .map(snapshot -> new Numbered(snapshot.version()).resolve(reader))
                    .orElseThrow(() -> notFound("'" + name
                            + "' is no snapshot's name, and no version's number, date such as 2026-12-31 or age such as 2d"
                            + hint));
        }
    }

    record AtTime(Instant time) implements When {
        /** It never passes off an older version as that time's. */
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            KeptVersions kept = reader.kept();
            long boundary = firstLater(kept);
            VersionRecord before = kept.newestFirst(boundary - 1).findFirst().orElse(null);
            VersionRecord later =
                    kept.oldestFirst(boundary, Long.MAX_VALUE).findFirst().orElse(null);
            if (later != null && later.number() != (before == null ? 0 : before.number()) + 1) {
                throw notFound("the version that was current at " + time
                        + " may have been pruned; the next one that is kept is " + later.number()
                        + (before == null ? "" : ", and the one before is " + before.number()));
            } else if (before == null) {
                throw notFound("there was no version yet at " + time);
            }
            return before;
        }

        /** The least number from which on all kept versions are later, by bisection. */
        private long firstLater(KeptVersions kept) {
            long low = 1;
            long high = 1
                    + kept.newestFirst(Long.MAX_VALUE)
                            .findFirst()
                            .map(VersionRecord::number)
                            .orElse(0L);
            while (low < high) {
                long middle = (low + high) >>> 1;
                Optional<VersionRecord> early = kept.oldestFirst(middle, high - 1)
                        .findFirst()
                        .filter(version -> !version.time().isAfter(time));
                if (early.isPresent()) {
                    low = early.get().number() + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        }
    }

    record Aged(Duration age) implements When {
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            return new AtTime(reader.time().minus(age)).resolve(reader);
        }
    }

    /** Its end, as for a date. */
    record Yesterday(ZoneId zone) implements When {
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            return new AtTime(
                            Times.endOf(LocalDate.ofInstant(reader.time(), zone).minusDays(1), zone))
                    .resolve(reader);
        }
    }

    private static ShardproofException notFound(String problem) {
        return new ShardproofException(ErrorCode.NOT_FOUND, problem + "; 'shardproof history' lists the versions");
    }
}
