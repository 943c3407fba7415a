package org.shardproof.client.volume;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Quantities;

/** A version as people name it: by its number, by a snapshot's name, by a date or a time, or by an age. */
public sealed interface When {
    /** Throws {@code NOT_FOUND} unless that version is kept. */
    VersionRecord resolve(VolumeReader reader);

    /** A date means its end, and a time without an offset is in {@code zone}. Any other text is a name. */
    static When parse(String typed, ZoneId zone) {
        String text = typed.strip();
        ShardproofException.require(
                !text.isEmpty(), ErrorCode.INVALID_PARAMETERS, "a version cannot be named by empty text");
        if (text.matches("\\d{1,18}")) {
            return new Numbered(Long.parseLong(text));
        } else if (text.matches("\\d{4}-\\d\\d?-\\d\\d?([Tt ]\\d\\d?:[-+:.\\d Zz]+)?")) {
            return new AtTime(Times.parse(text, zone));
        }
        try {
            return new Aged(Quantities.period(text.replaceFirst("(?i)\\s+ago$", "")));
        } catch (ShardproofException notAnAge) {
            return new Named(text, text.matches("\\d.*") ? "; " + notAnAge.getMessage() : "");
        }
    }

    record Numbered(long number) implements When {
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            long latest = reader.current().number();
            String problem = number >= 1 && number <= latest
                    ? "version " + number + " has been pruned"
                    : "there is no version " + number;
            return reader.versions(Math.max(1, number), number).stream()
                    .findFirst()
                    .orElseThrow(() -> notFound(problem));
        }
    }

    /** {@code hint} says why it was not taken for an age, if it looks like one. */
    record Named(String name, String hint) implements When {
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            return reader.current().head().snapshots().stream()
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
            List<VersionRecord> kept = reader.versions(1, Long.MAX_VALUE);
            int later = (int) kept.stream()
                    .filter(version -> !version.time().isAfter(time))
                    .count();
            if (later == 0 && (kept.isEmpty() || kept.get(0).number() == 1)) {
                throw notFound("there was no version yet at " + time);
            } else if (later < kept.size()
                    && (later == 0
                            || kept.get(later).number() != kept.get(later - 1).number() + 1)) {
                throw notFound("the version that was current at " + time
                        + " may have been pruned; the next one that is kept is "
                        + kept.get(later).number()
                        + (later == 0
                                ? ""
                                : ", and the one before is "
                                        + kept.get(later - 1).number()));
            }
            return kept.get(later - 1);
        }
    }

    record Aged(Duration age) implements When {
        @Override
        public VersionRecord resolve(VolumeReader reader) {
            return new AtTime(reader.time().minus(age)).resolve(reader);
        }
    }

    private static ShardproofException notFound(String problem) {
        return new ShardproofException(ErrorCode.NOT_FOUND, problem + "; 'shardproof history' lists the versions");
    }
}
