package org.shardproof.batch;

import jakarta.ejb.ApplicationException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Jobs cannot be run. Anyone may read the message in a node's health, so the server's paths and SQL stay out of it. */
@ApplicationException
public final class BatchFailure extends ShardproofException {
    private static final long serialVersionUID = 1;

    BatchFailure(String what, Exception cause) {
        super(ErrorCode.UNAVAILABLE, what + "; the server's log has the cause", cause);
    }
}
