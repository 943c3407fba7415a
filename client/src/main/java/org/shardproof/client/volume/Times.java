package org.shardproof.client.volume;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Reads a date or a time as people type it, and as {@code date} and this program print it. */
final class Times {
    private static final DateTimeFormatter FORMAT = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .appendPattern("uuuu-M-d[['T'][ ]H:mm[:ss")
            .optionalStart()
            .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
            .optionalEnd()
            .optionalEnd()
            .appendPattern("[ ][XXX][XX][X]")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private Times() {}

    /** A date means its last moment. */
    static Instant parse(String text, ZoneId zone) {
        try {
            TemporalAccessor parsed =
                    FORMAT.parseBest(text, OffsetDateTime::from, LocalDateTime::from, LocalDate::from);
            if (parsed instanceof LocalDate date) {
                return date.plusDays(1).atStartOfDay(zone).toInstant().minusSeconds(1);
            }
            return parsed instanceof LocalDateTime time ? time.atZone(zone).toInstant() : Instant.from(parsed);
        } catch (DateTimeParseException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "'" + text + "' is not a date or a time such as 2026-12-31 or '2026-12-31 18:30'",
                    e);
        }
    }
}
