package org.shardproof.core.books;

import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Amounts are whole coins, and a credit is 10^10 of them. */
public final class Coins {
    public static final long CREDIT = 10_000_000_000L;

    /** All that can ever be issued. It fits a {@code long}, so no sum of real balances overflows. */
    public static final long SUPPLY = 900_000_000 * CREDIT;

    private static final int DECIMALS = 10;
    private static final Pattern TYPED = Pattern.compile("[0-9]{1,9}(\\.[0-9]{0,10})?|\\.[0-9]{1,10}");

    private Coins() {}

    /** Reads an amount in credits, such as {@code 12.5}. It is never rounded. */
    public static long parse(String credits) {
        String typed = credits.strip();
        ShardproofException.require(
                TYPED.matcher(typed).matches()
                        && new BigDecimal(typed).compareTo(BigDecimal.valueOf(SUPPLY, DECIMALS)) <= 0,
                ErrorCode.INVALID_PARAMETERS,
                "'" + credits + "' is not an amount of credits, such as 12.5: at most " + text(SUPPLY)
                        + ", with up to 10 decimals");
        return new BigDecimal(typed).movePointRight(DECIMALS).longValueExact();
    }

    /** In credits, exactly. */
    public static String text(long coins) {
        return BigDecimal.valueOf(coins, DECIMALS).stripTrailingZeros().toPlainString();
    }

    public static String credits(long coins) {
        return text(coins) + (coins == CREDIT ? " credit" : " credits");
    }

    /** For prices and running totals, which the supply does not bound. The sum stops at the largest {@code long}. */
    static long plus(long total, long more) {
        return total > Long.MAX_VALUE - more ? Long.MAX_VALUE : total + more;
    }
}
