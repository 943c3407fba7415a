package org.shardproof.client.objects;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** A directory's records are not those of the version that is being read, most likely because a commit came between. */
public final class TreeChangedException extends ShardproofException {
    private static final long serialVersionUID = 1;

    private final String directory;

    public TreeChangedException(RemotePath directory) {
        super(
                ErrorCode.CONFLICT,
                "the records of " + directory + " changed, or are not the ones that the owner signed");
        this.directory = directory.text();
    }

    RemotePath directory() {
        return new RemotePath(directory);
    }
}
