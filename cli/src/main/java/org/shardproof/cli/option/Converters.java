package org.shardproof.cli.option;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.client.volume.TimeSpan;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.hash.Hashes;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Amounts, sizes and periods as people type them. One that cannot be read is bad usage. */
public final class Converters {
    private Converters() {}

    public static long longValue(String text) {
        return read(() -> Quantities.whole(text));
    }

    public static int intValue(String text) {
        long number = longValue(text);
        if (number != (int) number) {
            throw new TypeConversionException("'" + text + "' is too large");
        }
        return (int) number;
    }

    private static <T> T read(Supplier<T> parse) {
        try {
            return parse.get();
        } catch (ShardproofException e) {
            throw new TypeConversionException(e.getMessage());
        }
    }

    /** Credits, read as coins. */
    public static final class Amount implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return read(() -> Coins.parse(Quantities.ungrouped(text)));
        }
    }

    public static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return read(() -> Quantities.bytes(text));
        }
    }

    /** Read as seconds. */
    public static final class Period implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            long seconds = read(() -> Quantities.period(text)).toSeconds();
            if (seconds == 0) {
                throw new TypeConversionException("'" + text + "' is less than a second");
            }
            return seconds;
        }
    }

    /** For a ticket or a link, which is seldom meant to last for months, a small m is minutes. */
    public static final class Life implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return Duration.ofSeconds(new Period().convert(text.strip().replaceFirst("^([0-9]+) ?m$", "$1min")));
        }
    }

    /** How long history is kept, which may be not at all. */
    public static final class Keep implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return read(() -> Quantities.periodOrZero(text)).isZero()
                    ? Duration.ZERO
                    : Duration.ofSeconds(new Period().convert(text));
        }
    }

    public static final class Span implements ITypeConverter<TimeSpan> {
        @Override
        public TimeSpan convert(String text) {
            return read(() -> TimeSpan.parse(text, Instant.now()));
        }
    }

    public static final class Millis implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return read(() -> Quantities.millis(text));
        }
    }

    public static final class Ratio implements ITypeConverter<Double> {
        private static final Pattern FORM = Pattern.compile("([0-9]{1,3}(?:\\.[0-9]{0,20})?|\\.[0-9]{1,20}) ?(%?)");

        @Override
        public Double convert(String text) {
            Matcher parts = FORM.matcher(text.strip());
            if (!parts.matches()) {
                throw new TypeConversionException("'" + text + "' is not a ratio such as 0.1 or 10%");
            }
            return new BigDecimal(parts.group(1))
                    .movePointLeft(parts.group(2).isEmpty() ? 0 : 2)
                    .doubleValue();
        }
    }

    public static final class Id implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            String id = text.strip().toLowerCase(Locale.ROOT);
            if (!Hashes.isHash(id)) {
                throw new TypeConversionException("'" + text + "' is not an id, which is 64 hex digits");
            }
            return id;
        }
    }
}
