package org.shardproof.gateway.s3;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.gateway.buckets.S3Error;

/** The bytes from {@code from} up to, but without, {@code to}. */
record Range(long from, long to) {
    private static final Pattern HEADER = Pattern.compile("bytes=([0-9]*)-([0-9]*)");
    private static final int MOST_DIGITS = 18;

    /** Null for a header that is not one range, which S3 ignores. */
    static @Nullable Range ofRead(String header, long size) {
        Matcher range = HEADER.matcher(header);
        if (!range.matches() || (range.group(1) + range.group(2)).isEmpty()) {
            return null;
        }
        boolean suffix = range.group(1).isEmpty();
        long from = suffix ? Math.max(0, size - number(range.group(2))) : number(range.group(1));
        long last = suffix || range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
        if (last < from) {
            return null;
        }
        S3Error.INVALID_RANGE.unless(from < size, "The range begins past the object's end");
        return new Range(from, Math.min(last, size - 1) + 1);
    }

    static Range ofCopy(@Nullable String header, long size) {
        if (header == null) {
            return new Range(0, size);
        }
        Matcher range = HEADER.matcher(header);
        S3Error.INVALID_ARGUMENT.unless(
                range.matches()
                        && !range.group(1).isEmpty()
                        && !range.group(2).isEmpty()
                        && number(range.group(1)) <= number(range.group(2)),
                "The range must be bytes=FIRST-LAST");
        S3Error.INVALID_RANGE.unless(number(range.group(2)) < size, "The range goes past the object's end");
        return new Range(number(range.group(1)), number(range.group(2)) + 1);
    }

    long length() {
        return to - from;
    }

    private static long number(String digits) {
        return digits.length() > MOST_DIGITS ? Long.MAX_VALUE : Long.parseLong(digits);
    }
}
