package org.shardproof.core.books;

import java.math.BigInteger;
import org.shardproof.core.Limits;
import org.shardproof.core.ledger.node.PriceRange;

/** The payment formulas. Each is worked out exactly and then rounded down to a coin. */
public final class Payments {

    /** Fractions are in millionths. */
    public static final long WHOLE = 1_000_000;

    public static final long VALIDATOR_REWARD = 25_000;
    public static final long BLOBBER_SLASH = 100_000;
    public static final long CANCELLATION_CHARGE = 200_000;

    private static final long GIB = 1L << 30;

    private Payments() {}

    /** What reserving these bytes is worth for one time unit, which a blobber's stake must back. */
    public static long offer(long bytes, long writePrice) {
        return share(writePrice, bytes, GIB);
    }

    /** The bytes that a stake can back. */
    public static long stakedCapacity(long stake, long writePrice) {
        return writePrice == 0 ? 0 : share(stake, GIB, writePrice);
    }

    public static long storage(long bytes, long writePrice, long seconds) {
        return divide(
                product(bytes, writePrice).multiply(BigInteger.valueOf(Math.max(0, seconds))),
                GIB * PriceRange.TIME_UNIT_SECONDS);
    }

    /** What a change in stored bytes costs, or gives back. Any change counts as at least one block. */
    static long write(long change, long writePrice, long seconds) {
        return change == 0 ? 0 : storage(Math.max(Math.abs(change), Limits.BLOCK_BYTES), writePrice, seconds);
    }

    /** For the blocks between two readings of a counter, so that small purchases lose nothing to rounding. */
    public static long read(long from, long to, long readPrice) {
        BigInteger blocksPerGib = BigInteger.valueOf(GIB / Limits.BLOCK_BYTES);
        return divide(
                product(to, readPrice)
                        .divide(blocksPerGib)
                        .subtract(product(from, readPrice).divide(blocksPerGib)),
                1);
    }

    /** The part of a pool, meant to last from {@code from} to {@code expiry}, that is earned by {@code to}. */
    static long vested(long pool, long from, long to, long expiry) {
        if (to <= from) {
            return 0;
        }
        return to >= expiry ? pool : share(pool, to - from, expiry - from);
    }

    static long fraction(long amount, long millionths) {
        return share(amount, millionths, WHOLE);
    }

    static long share(long amount, long part, long whole) {
        return divide(product(amount, part), whole);
    }

    private static BigInteger product(long one, long other) {
        return BigInteger.valueOf(one).multiply(BigInteger.valueOf(other));
    }

    /** A result past the largest {@code long} is more than anybody can pay, and so is that. */
    private static long divide(BigInteger dividend, long divisor) {
        return dividend.divide(BigInteger.valueOf(divisor))
                .min(BigInteger.valueOf(Long.MAX_VALUE))
                .longValueExact();
    }
}
