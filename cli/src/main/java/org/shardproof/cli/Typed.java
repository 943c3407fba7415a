package org.shardproof.cli;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Hashes;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Amounts, sizes and periods as people type them. One that cannot be read is bad usage. */
final class Typed {
    private Typed() {}

    /** Credits, read as coins. */
    static final class Amount implements ITypeConverter<Long> {
        @Override
        public Long convert(String typed) {
            try {
                return Coins.parse(typed);
            } catch (ShardproofException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }

    /** A unit with an i counts in 1,024s, and one without in thousands. */
    static final class Size implements ITypeConverter<Long> {
        private static final Pattern FORM = Pattern.compile("([0-9]{1,19}(?:\\.[0-9]{1,9})?) ?(?:([kmgtp])(i?)b|b)?");

        @Override
        public Long convert(String typed) {
            Matcher parts = FORM.matcher(typed.strip().toLowerCase(Locale.ROOT));
            if (parts.matches()) {
                int power = parts.group(2) == null ? 0 : "kmgtp".indexOf(parts.group(2)) + 1;
                BigInteger bytes = new BigDecimal(parts.group(1))
                        .multiply(BigDecimal.valueOf("i".equals(parts.group(3)) ? 1024 : 1000)
                                .pow(power))
                        .toBigInteger();
                if (bytes.bitLength() < Long.SIZE) {
                    return bytes.longValue();
                }
            }
            throw new TypeConversionException("'" + typed + "' is not a size such as 500MiB, 10GiB or 2TB");
        }
    }

    /** Read as seconds. */
    static final class Period implements ITypeConverter<Long> {
        private static final Pattern FORM = Pattern.compile("([0-9]{1,6}) ?([smhd])");
        private static final Map<String, Long> SECONDS = Map.of("s", 1L, "m", 60L, "h", 3600L, "d", 86_400L);

        static Optional<Long> parse(String typed) {
            Matcher parts = FORM.matcher(typed.strip().toLowerCase(Locale.ROOT));
            return parts.matches()
                    ? Optional.of(Long.parseLong(parts.group(1)) * requireNonNull(SECONDS.get(parts.group(2))))
                            .filter(seconds -> seconds > 0)
                    : Optional.empty();
        }

        @Override
        public Long convert(String typed) {
            return parse(typed)
                    .orElseThrow(() -> new TypeConversionException(
                            "'" + typed + "' is not a period such as 90s, 15m, 12h or 30d"));
        }
    }

    static final class Id implements ITypeConverter<String> {
        @Override
        public String convert(String typed) {
            String id = typed.strip().toLowerCase(Locale.ROOT);
            if (!Hashes.isHash(id)) {
                throw new TypeConversionException("'" + typed + "' is not an id, which is 64 hex digits");
            }
            return id;
        }
    }
}
