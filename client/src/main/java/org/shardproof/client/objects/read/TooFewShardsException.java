package org.shardproof.client.objects.read;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** An object cannot be read. The layers above say which of the user's files that means. */
public final class TooFewShardsException extends ShardproofException {
    private static final long serialVersionUID = 1;

    private final String reason;

    public TooFewShardsException(RemotePath path, String reason) {
        super(ErrorCode.TOO_FEW_SHARDS, "cannot read " + path + ": " + reason);
        this.reason = reason;
    }

    /** The same failure, told of a file that needs the object. */
    public TooFewShardsException of(RemotePath file) {
        return new TooFewShardsException(file, reason);
    }
}
