package org.shardproof.core.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Numbers, sizes and periods as people type them. One that could mean two things is refused, and the error gives both. */
public final class Quantities {
    private static final Pattern GROUPED =
            Pattern.compile("[1-9][0-9]{0,2}([,_'’ ])[0-9]{3}(?:\\1[0-9]{3}){0,5}(?:\\.[0-9]{1,10})?");

    /** In much of the world this comma is the decimal sign, but nobody puts three zeros after that. */
    private static final Pattern ONE_COMMA = Pattern.compile("[1-9][0-9]{0,2},(?!000)[0-9]{3}");

    private static final Pattern DECIMAL = Pattern.compile("[0-9]{1,19}(?:\\.[0-9]{1,10})?|\\.[0-9]{1,10}");
    private static final Pattern WITH_UNIT = Pattern.compile("([^A-Za-z]{1,40}?) *([A-Za-z]{0,12})");
    private static final Pattern SIZE_UNIT = Pattern.compile("([kmgtp])(b|ib?)?");
    private static final Duration LONGEST = Duration.ofDays(1_000_000);
    private static final Map<String, Duration> PERIOD_UNITS = Map.of(
            "ms|millis|milliseconds?", Duration.ofMillis(1),
            "s|secs?|seconds?", Duration.ofSeconds(1),
            "mins?|minutes?", Duration.ofMinutes(1),
            "h|hrs?|hours?", Duration.ofHours(1),
            "d|days?", Duration.ofDays(1),
            "w|wks?|weeks?", Duration.ofDays(7),
            "mos?|months?", Duration.ofDays(30),
            "y|yrs?|years?", Duration.ofDays(365));

    private Quantities() {}

    /** Such as {@code -1} or {@code 604,800}. */
    public static long whole(String typed) {
        String text = normalized(typed);
        boolean negative = text.startsWith("-");
        String digits = ungroup(text.replaceFirst("^[-+]", ""));
        return Optional.of(digits)
                .filter(number -> number.matches("[0-9]{1,19}"))
                .flatMap(number -> asLong(new BigDecimal(number)))
                .map(number -> negative ? -number : number)
                .orElseThrow(() -> invalid(typed, "is not a whole number such as 20 or 30,000"));
    }

    /** A number that may have decimals, without the signs between its thousands. Other text is left as it is. */
    public static String ungrouped(String typed) {
        return ungrouped(normalized(typed), typed);
    }

    /** {@code kB} and its like count in thousands. {@code KiB} counts in 1,024s, and so does {@code K}, as for {@code du}. */
    public static long bytes(String typed) {
        Matcher parts = WITH_UNIT.matcher(normalized(typed));
        Optional<Long> bytes = Optional.empty();
        if (parts.matches()) {
            String unit = parts.group(2).toLowerCase(Locale.ROOT);
            Matcher prefixed = SIZE_UNIT.matcher(unit);
            if (prefixed.matches()) {
                BigDecimal factor = BigDecimal.valueOf("b".equals(prefixed.group(2)) ? 1000 : 1024)
                        .pow("kmgtp".indexOf(prefixed.group(1)) + 1);
                bytes = decimal(parts.group(1), typed).flatMap(number -> asLong(number.multiply(factor)));
            } else if (unit.matches("b?|bytes?")) {
                bytes = Optional.of(ungroup(parts.group(1)))
                        .filter(number -> number.matches("[0-9]{1,19}"))
                        .flatMap(number -> asLong(new BigDecimal(number)));
            }
        }
        return bytes.orElseThrow(() -> invalid(typed, "is not a size such as 500MiB, 1.5T or 2TB"));
    }

    /** As people read a size, such as {@code 1.5 MiB}. */
    public static String readableBytes(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int unit = (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
        return String.format(Locale.ROOT, "%.1f %ciB", (double) bytes / (1L << (10 * unit)), "KMGTPE".charAt(unit - 1));
    }

    /** A month is 30 days, and a year 365. */
    public static Duration period(String typed) {
        Matcher parts = WITH_UNIT.matcher(normalized(typed));
        Optional<Duration> period = Optional.empty();
        if (parts.matches()) {
            String unit = parts.group(2).toLowerCase(Locale.ROOT);
            Optional<BigDecimal> count = decimal(parts.group(1), typed);
            if (unit.equals("m") && count.isPresent()) {
                throw invalid(
                        typed, "could be minutes or months; write " + count.get() + "min or " + count.get() + "mo");
            }
            period = PERIOD_UNITS.entrySet().stream()
                    .filter(known -> unit.matches(known.getKey()))
                    .findFirst()
                    .flatMap(known ->
                            count.map(BigDecimal.valueOf(known.getValue().toMillis())::multiply))
                    .flatMap(Quantities::asLong)
                    .map(Duration::ofMillis)
                    .filter(found -> !found.isZero() && found.compareTo(LONGEST) <= 0);
        }
        return period.orElseThrow(() -> invalid(typed, "is not a period such as 90s, 15min, 12h, 30d, 2w, 6mo or 1y"));
    }

    /** Zero needs no unit. */
    public static Duration periodOrZero(String typed) {
        Matcher parts = WITH_UNIT.matcher(normalized(typed).toLowerCase(Locale.ROOT));
        boolean zero = parts.matches()
                && parts.group(1).matches("0+(\\.0*)?")
                && (parts.group(2).matches("m?")
                        || PERIOD_UNITS.keySet().stream().anyMatch(parts.group(2)::matches));
        return zero ? Duration.ZERO : period(typed);
    }

    /** A number of milliseconds, or a period. */
    public static long millis(String typed) {
        return hasUnit(typed) ? period(typed).toMillis() : whole(typed);
    }

    static boolean hasUnit(String typed) {
        return typed.chars().anyMatch(Character::isLetter);
    }

    private static Optional<BigDecimal> decimal(String number, String typed) {
        return Optional.of(ungrouped(number, typed))
                .filter(DECIMAL.asMatchPredicate())
                .map(BigDecimal::new);
    }

    private static String ungrouped(String number, String typed) {
        if (ONE_COMMA.matcher(number).matches()) {
            throw invalid(
                    typed,
                    "is ambiguous; write its number as " + ungroup(number) + " or as " + number.replace(',', '.'));
        }
        return ungroup(number);
    }

    private static String ungroup(String number) {
        Matcher grouped = GROUPED.matcher(number);
        return grouped.matches() ? number.replace(grouped.group(1), "") : number;
    }

    private static Optional<Long> asLong(BigDecimal number) {
        return Optional.of(number.toBigInteger())
                .filter(whole -> whole.bitLength() < Long.SIZE)
                .map(whole -> whole.longValue());
    }

    /** Pasted text brings other spaces along, and marks that cannot be seen. */
    private static String normalized(String typed) {
        return typed.replaceAll("\\p{Cf}", "").replaceAll("\\p{Zs}", " ").strip();
    }

    private static ShardproofException invalid(String typed, String why) {
        return new ShardproofException(ErrorCode.INVALID_PARAMETERS, "'" + typed + "' " + why);
    }
}
