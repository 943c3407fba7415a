package org.shardproof.client.objects.read;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** An object cannot be read. The layers above say which of the user's files that means. */
public final class TooFewShardsException extends ShardproofException {
    private static final long serialVersionUID = 1;

    private final String path;
    private final String reason;
    private final boolean loss;

    /** With {@code loss}, blobbers that answered, or the owner's own tree, have said that the data is not there. */
    public TooFewShardsException(RemotePath path, String reason, boolean loss) {
        super(ErrorCode.TOO_FEW_SHARDS, "cannot read " + path + ": " + reason);
        this.path = path.text();
        this.reason = reason;
        this.loss = loss;
    }

    public RemotePath path() {
        return new RemotePath(path);
    }

    public String reason() {
        return reason;
    }

    /** False if the data may be back when a blobber is. */
    public boolean isLoss() {
        return loss;
    }

    /** The same failure, told of a file that needs the object. */
    public TooFewShardsException of(RemotePath file) {
        return new TooFewShardsException(file, reason, loss);
    }

    public TooFewShardsException advising(String advice) {
        return new TooFewShardsException(path(), reason + "; " + advice, loss);
    }
}
