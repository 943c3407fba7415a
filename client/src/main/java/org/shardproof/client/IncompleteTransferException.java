package org.shardproof.client;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** A transfer has finished, but without some paths. It is thrown so that no program takes that for the whole. */
public final class IncompleteTransferException extends ShardproofException {
    private static final long serialVersionUID = 1;

    private final transient Storage.Transfer result;

    IncompleteTransferException(ErrorCode code, String message, Storage.Transfer result) {
        super(code, message);
        this.result = result;
    }

    /** What the call would have returned. Its {@code failed} names the paths. */
    public Storage.Transfer result() {
        return result;
    }

    /** Returns the result of a put or a sync if it is complete. */
    static <T extends Storage.Transfer> T ifFailed(T result) {
        if (result.failed().isEmpty()) {
            return result;
        }
        Storage.Failure first = result.failed().get(0);
        int more = result.failed().size() - 1;
        throw new IncompleteTransferException(
                ErrorCode.IO_ERROR,
                "cannot store " + first.path() + (more == 0 ? "" : " and " + more + " more") + ": " + first.reason(),
                result);
    }
}
