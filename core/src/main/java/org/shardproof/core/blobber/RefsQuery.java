package org.shardproof.core.blobber;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/**
 * Asks for a page of all that lies at and below a path, in order of path or, with {@code byUpdate}, of time and path.
 * An empty {@code fileType} and a {@code level} of 0 match any.
 */
public record RefsQuery(
        boolean byUpdate,
        String fileType,
        long level,
        long pageLimit,
        RemotePath offsetPath,
        long offsetDate,
        long updatedAfter) {
    private static final long USUAL_PAGE = 100;
    private static final long LARGEST_PAGE = 1000;

    public RefsQuery {
        ShardproofException.require(
                fileType.matches("[fd]?"), ErrorCode.INVALID_PARAMETERS, "fileType is f, d or empty");
        ShardproofException.require(
                level >= 0 && pageLimit >= 0, ErrorCode.INVALID_PARAMETERS, "level and pageLimit cannot be negative");
        pageLimit = pageOf(pageLimit);
    }

    /** How many refs a page has, if that many are asked for. */
    public static int pageOf(long limit) {
        return (int) (limit <= 0 ? USUAL_PAGE : Math.min(limit, LARGEST_PAGE));
    }
}
