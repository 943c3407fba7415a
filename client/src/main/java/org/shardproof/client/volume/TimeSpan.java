package org.shardproof.client.volume;

import static java.time.ZoneOffset.UTC;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The first and the last second of what was typed: a year, a quarter, a month, a day, a time or an age. All is in UTC unless it has an offset. */
public record TimeSpan(Instant first, Instant last) {
    private static final Pattern QUARTER = Pattern.compile("(\\d{4})[- ]?q([1-4])");
    private static final Period DAY = Period.ofDays(1);

    public static TimeSpan parse(String typed, Instant now) {
        String text = Times.tidied(typed)
                .replaceAll("\\p{Pd}", "-")
                .replaceFirst("^(\\d{4})\\.?(\\d\\d)\\.?(\\d\\d)$", "$1-$2-$3");
        String word = text.toLowerCase(Locale.ROOT).replaceFirst("^(q\\d)[- ](\\d{4})$", "$2-$1");
        Matcher quarter = QUARTER.matcher(word);
        try {
            if (quarter.matches()) {
                return days(
                        LocalDate.of(Integer.parseInt(quarter.group(1)), 3 * Integer.parseInt(quarter.group(2)) - 2, 1),
                        Period.ofMonths(3));
            } else if (word.matches("\\d{4}")) {
                return days(dayOf(text + "-1-1"), Period.ofYears(1));
            } else if (word.matches("\\d{4}[-/]\\d\\d?|[a-z]{3,9} \\d{4}")) {
                return days(dayOf(word.contains(" ") ? "1 " + text : text + "-1"), Period.ofMonths(1));
            } else if (!Times.looksLikeOne(text)) {
                return relative(word, now);
            }
        } catch (ShardproofException | DateTimeException | ArithmeticException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "'" + typed
                            + "' is no date such as 2026-12-31, month such as 2026-12, year, time or age such as 90d",
                    e);
        }
        return text.matches("@.*|.*:.*") ? moment(Times.parse(text, UTC)) : days(dayOf(text), DAY);
    }

    private static TimeSpan relative(String word, Instant now) {
        return switch (word) {
            case "now" -> moment(now);
            case "today" -> days(LocalDate.ofInstant(now, UTC), DAY);
            case "yesterday" -> days(LocalDate.ofInstant(now, UTC).minus(DAY), DAY);
            default -> moment(now.minus(Times.age(word)));
        };
    }

    private static LocalDate dayOf(String date) {
        return LocalDate.ofInstant(Times.parse(date, UTC), UTC);
    }

    private static TimeSpan days(LocalDate first, Period length) {
        return new TimeSpan(
                first.atStartOfDay(UTC).toInstant(),
                Times.endOf(first.plus(length).minus(DAY), UTC));
    }

    private static TimeSpan moment(Instant time) {
        return new TimeSpan(time, time);
    }
}
