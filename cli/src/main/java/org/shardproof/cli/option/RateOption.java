package org.shardproof.cli.option;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.Shardproof;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Quantities;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** A mixin for the commands that transfer file data. */
public final class RateOption {
    private static final Pattern BITS = Pattern.compile("(.*?)\\s*(?:bits?|bps)");

    /** Other programs take a bare number for KiB. One below this is likelier meant so than as bytes. */
    private static final long LEAST_BARE_NUMBER = 100_000;

    @Option(
            names = "--bwlimit",
            paramLabel = "RATE",
            converter = Rate.class,
            description = "Transfer at most this much a second, parity included, such as 5MiB or 40Mbit.")
    private @Nullable Long bytesPerSecond;

    /** Call it before the allocation is opened. */
    public void applyTo(Shardproof connection) {
        if (bytesPerSecond != null && bytesPerSecond > 0) {
            connection.limitRate(bytesPerSecond);
        }
    }

    /** Zero is no limit. */
    static final class Rate implements ITypeConverter<Long> {
        @Override
        public Long convert(String typed) {
            String text = typed.strip().replaceFirst("(?i)\\s*/\\s*s(ec)?$", "").replaceFirst("Bps$", "B");
            Matcher bits = BITS.matcher(text);
            try {
                long rate = bits.matches()
                        ? Limits.ceilDiv(Quantities.bytes(bits.group(1) + "B"), Byte.SIZE)
                        : Quantities.bytes(text);
                if (rate > 0 && rate < LEAST_BARE_NUMBER && Character.isDigit(text.charAt(text.length() - 1))) {
                    throw new TypeConversionException(
                            "'" + typed + "' could be bytes or KiB a second; add the unit, as in " + rate + "KiB");
                }
                return rate;
            } catch (ShardproofException e) {
                throw new TypeConversionException("'" + typed + "' is not a rate such as 500KiB, 5MB/s or 40Mbit");
            }
        }
    }
}
