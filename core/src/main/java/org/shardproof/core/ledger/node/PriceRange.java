package org.shardproof.core.ledger.node;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The prices that an owner agrees to, in coins. */
public record PriceRange(long min, long max) {
    /** A write price is for one GiB on one blobber for this long: 30 days. */
    public static final long TIME_UNIT_SECONDS = 720 * 3600;

    public static final PriceRange ANY = new PriceRange(0, Long.MAX_VALUE);

    public PriceRange {
        ShardproofException.require(
                min >= 0 && min <= max, ErrorCode.INVALID_PARAMETERS, "a price range has 0 <= min <= max");
    }

    public boolean contains(long price) {
        return price >= min && price <= max;
    }
}
