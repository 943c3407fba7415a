package org.shardproof.web.request;

import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.web.route.RouteParameter;

/** Checks and conversions that a parameter's declared type does not express. */
public final class Parameters {
    /** The default for {@link #challengeLimit}. */
    public static final String CHALLENGES = "20";

    /** The default for the Unix time at which a period ends: the last of the year 9999. */
    public static final String NO_END = "253402300799";

    private Parameters() {}

    /** For a parameter that is needed only in some cases. */
    public static String require(String name, String value) {
        ShardproofException.require(!value.isEmpty(), ErrorCode.INVALID_PARAMETERS, name + " is missing");
        return value;
    }

    /** How many challenges a page is to have. */
    public static int challengeLimit(long limit) {
        return (int) Math.max(1, Math.min(Replies.CHALLENGES_PER_PAGE, limit));
    }

    /** How many items of a list to skip. */
    public static int offset(long offset) {
        return (int) Math.max(0, Math.min(Integer.MAX_VALUE, offset));
    }

    /** Unix seconds, given as such or in RFC 3339; 0 when left out. */
    public static long time(String name, String value) {
        if (!value.contains("T")) {
            return value.isEmpty() ? 0 : RouteParameter.number(name, value);
        }
        try {
            return OffsetDateTime.parse(value).toEpochSecond();
        } catch (DateTimeParseException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, name + " is not a time", e);
        }
    }
}
