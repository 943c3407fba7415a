package org.shardproof.client.objects.read;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** An object cannot be read. The layers above say which of the user's files that means. */
public final class TooFewShardsException extends ShardproofException {
    private static final long serialVersionUID = 1;

    /** From the most hopeful to the least. */
    public enum Outlook {
        /** The data may be back when a blobber is. */
        OUTAGE,
        /** The network has given it up, but a former holder that is away may still have it. That one may never return. */
        GIVEN_UP,
        LOST
    }

    private final String path;
    private final String reason;
    private final Outlook outlook;

    /** With {@code loss}, blobbers that answered, or the owner's own tree, have said that the data is not there. */
    public TooFewShardsException(RemotePath path, String reason, boolean loss) {
        this(path, reason, loss ? Outlook.LOST : Outlook.OUTAGE);
    }

    TooFewShardsException(RemotePath path, String reason, Outlook outlook) {
        super(ErrorCode.TOO_FEW_SHARDS, "cannot read " + path + ": " + reason);
        this.path = path.text();
        this.reason = reason;
        this.outlook = outlook;
    }

    public RemotePath path() {
        return new RemotePath(path);
    }

    public String reason() {
        return reason;
    }

    public Outlook outlook() {
        return outlook;
    }

    /** False if the data may be back when a slot's holder is. */
    public boolean isLoss() {
        return outlook != Outlook.OUTAGE;
    }

    /** The same failure, told of a file that needs the object. */
    public TooFewShardsException of(RemotePath file) {
        return new TooFewShardsException(file, reason, outlook);
    }

    public TooFewShardsException advising(String advice) {
        return new TooFewShardsException(path(), reason + "; " + advice, outlook);
    }
}
