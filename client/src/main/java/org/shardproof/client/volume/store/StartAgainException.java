package org.shardproof.client.volume.store;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** A write cannot go on from where it is, and has published nothing. It can be made again from its start. */
public final class StartAgainException extends ShardproofException {
    private static final long serialVersionUID = 1;

    public StartAgainException(String message) {
        super(ErrorCode.CONFLICT, message);
    }

    /** For a failure that another try may not meet. */
    StartAgainException(ShardproofException cause) {
        super(cause.code(), cause.getMessage(), cause);
    }
}
