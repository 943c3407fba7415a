package org.shardproof.client.volume;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Quantities;

/** Reads a date or a time as people type it, and as {@code date} and this program print it. */
final class Times {
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun),? )?";
    private static final String MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
    private static final String CLOCK = "(?<clock>\\d\\d?:\\d\\d(?::\\d\\d)?)(?:[.,]\\d{1,9})?(?: ?(?<half>[ap]m))?"
            + "(?: ?(?<zone>[a-z]{1,5}|[-+][\\d:]{2,5}))?";

    /** {@code date} and {@code year} together are read by {@code format}. */
    private record Form(Pattern pattern, DateTimeFormatter format) {
        static Form of(String pattern, String format) {
            return new Form(
                    Pattern.compile(pattern, Pattern.CASE_INSENSITIVE),
                    new DateTimeFormatterBuilder()
                            .parseCaseInsensitive()
                            .appendPattern(format)
                            .toFormatter(Locale.ENGLISH)
                            .withResolverStyle(ResolverStyle.STRICT));
        }
    }

    private static final List<Form> FORMS = List.of(
            Form.of("(?<year>\\d{4})[-/](?<date>\\d\\d?[-/]\\d\\d?)(?:[t ]" + CLOCK + ")?", "uuuu M['-']['/']d"),
            Form.of(
                    WEEKDAY + "(?<date>\\d\\d? " + MONTH + ") (?<year>\\d{4})(?: " + CLOCK + ")?",
                    "uuuu d [MMMM][MMM]"),
            Form.of(
                    WEEKDAY + "(?<date>" + MONTH + " \\d\\d?),? (?<year>\\d{4})(?: " + CLOCK + ")?",
                    "uuuu [MMMM][MMM] d"),
            Form.of(WEEKDAY + "(?<date>" + MONTH + " \\d\\d?) " + CLOCK + " (?<year>\\d{4})", "uuuu [MMMM][MMM] d"),
            Form.of(WEEKDAY + "(?<date>\\d\\d? " + MONTH + ") " + CLOCK + " (?<year>\\d{4})", "uuuu d [MMMM][MMM]"));

    private static final Pattern UNIX = Pattern.compile("@\\d{1,11}");

    /** Countries differ on whether the day or the month comes first. */
    private static final Pattern YEAR_LAST = Pattern.compile("\\d\\d?([-/.])\\d\\d?\\1\\d{4}( \\d\\d?:.*)?");

    private Times() {}

    /** Pasted text brings other spaces along, and marks that cannot be seen. */
    static String tidied(String typed) {
        return typed.replaceAll("\\p{Cf}", "").replaceAll("[\\s\\p{Zs}]+", " ").strip();
    }

    /** Such as {@code 2d} or {@code a week ago}. */
    static Duration age(String text) {
        return Quantities.periodOrZero(
                text.replaceFirst("(?i)^an? (?=\\w+ ago$)", "1 ").replaceFirst("(?i) ago$", ""));
    }

    /** Whether it is meant as one, even if {@link #parse} refuses it. Words are separated by single spaces. */
    static boolean looksLikeOne(String text) {
        return Stream.concat(Stream.of(UNIX, YEAR_LAST), FORMS.stream().map(Form::pattern))
                .anyMatch(pattern -> pattern.matcher(text).matches());
    }

    /** A date means its last moment. Versions are dated to the second, so a fraction of one is dropped. */
    static Instant parse(String text, ZoneId zone) {
        if (UNIX.matcher(text).matches()) {
            return Instant.ofEpochSecond(Long.parseLong(text.substring(1)));
        }
        for (Form form : FORMS) {
            Matcher parts = form.pattern().matcher(text);
            if (parts.matches()) {
                try {
                    LocalDate date = LocalDate.parse(parts.group("year") + " " + parts.group("date"), form.format());
                    return parts.group("clock") == null ? endOf(date, zone) : timeOn(date, parts, zone);
                } catch (DateTimeException e) {
                    throw new ShardproofException(
                            ErrorCode.INVALID_PARAMETERS,
                            "'" + text + "' is not a date or a time such as 2026-12-31 or '2026-12-31 18:30'",
                            e);
                }
            }
        }
        throw new ShardproofException(
                ErrorCode.INVALID_PARAMETERS,
                "'" + text + "' may have its day or its month first; write the year first, as in 2026-12-31");
    }

    static Instant endOf(LocalDate date, ZoneId zone) {
        return date.plusDays(1).atStartOfDay(zone).toInstant().minusSeconds(1);
    }

    private static Instant timeOn(LocalDate date, Matcher parts, ZoneId zone) {
        String half = parts.group("half");
        LocalDateTime time = date.atTime(LocalTime.parse(
                parts.group("clock") + (half == null ? "" : half.toUpperCase(Locale.ROOT)),
                DateTimeFormatter.ofPattern(half == null ? "H:mm[:ss]" : "h:mm[:ss]a", Locale.ENGLISH)
                        .withResolverStyle(ResolverStyle.STRICT)));
        String named = parts.group("zone");
        if (named == null) {
            return time.atZone(zone).toInstant();
        } else if (named.matches("(?i)z|utc|gmt|[-+].*")) {
            return time.toInstant(named.matches("[-+].*") ? ZoneOffset.of(named) : ZoneOffset.UTC);
        }
        return abbreviated(time.atZone(zone), named)
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_PARAMETERS,
                        "'" + named + "' is not this machine's time zone at that time, and may be any of several;"
                                + " write an offset such as +01:00, as 'date -Is' does"));
    }

    /** CST and IST each name several zones, so only the local one's name is read. It tells apart an hour that comes twice. */
    private static Optional<Instant> abbreviated(ZonedDateTime local, String name) {
        return Stream.of(local, local.withLaterOffsetAtOverlap())
                .filter(time -> DateTimeFormatter.ofPattern("z", Locale.ENGLISH)
                        .format(time)
                        .equalsIgnoreCase(name))
                .findFirst()
                .map(ZonedDateTime::toInstant);
    }
}
