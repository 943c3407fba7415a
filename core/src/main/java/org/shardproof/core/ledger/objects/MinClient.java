package org.shardproof.core.ledger.objects;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * The owner's mark of the oldest client that may use an allocation. It is an empty object, so the owner's signature of the
 * tree covers it, and it goes wherever the records go.
 */
public final class MinClient {
    public static final RemotePath PATH = new RemotePath("/shardproof-min-client");

    /** The level of a client that states none. Level 2 knows volumes. */
    public static final int FIRST_LEVEL = 1;

    public static final int THIS_LEVEL = 2;

    /** No file name gives this media type, so a user's file at the same path is never taken for the mark. */
    private static final String MEDIA_TYPE = "application/vnd.shardproof.min-client.";

    private static final Pattern MARK = Pattern.compile(Pattern.quote(MEDIA_TYPE) + "([1-9][0-9]{0,8})");

    private MinClient() {}

    public static String mediaType(int level) {
        return MEDIA_TYPE + level;
    }

    public static void checkAdmits(int mark, long level) {
        ShardproofException.require(
                level >= mark,
                ErrorCode.UNSUPPORTED_FORMAT,
                "the allocation is in a newer format than this client knows; upgrade Shardproof");
    }

    /** The level that the record at {@link #PATH} asks for. */
    public static int levelOf(ObjectRecord record) {
        return levelOf(record.attributes());
    }

    public static int levelOf(Attributes attributes) {
        Matcher mark = MARK.matcher(attributes.mimetype());
        return mark.matches() ? Integer.parseInt(mark.group(1)) : FIRST_LEVEL;
    }
}
