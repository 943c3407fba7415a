package org.shardproof.client.files;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/**
 * How a local tree meets what is stored.
 *
 * @param sync whether a file that has the stored bytes is left as it is; a put sends it, or makes sure that it can be read
 * @param deletes whether what is not there locally is removed
 * @param deletesUnmounted whether that holds also where a disk seems not to be mounted
 */
public record UploadRules(boolean sync, boolean deletes, boolean deletesUnmounted, Trust trust) {
    public static final UploadRules PUT = new UploadRules(false, false, false, Trust.NOTHING);

    /** What shows that a file is unchanged, without reading it. */
    public enum Trust {
        NOTHING,
        STAMPS,
        SIZE_AND_TIME
    }

    /** For a stored entry of the other kind than the local one. It throws unless that may be replaced. */
    void requireGivesWay(boolean directory, RemotePath path, boolean top) {
        String clash = "a file on one side and a directory on the other; ";
        if (!top && !deletes) {
            throw LeftOutException.failed("it is " + clash + "remove the stored one, or sync with --delete");
        } else if (top && sync) {
            throw new ShardproofException(
                    ErrorCode.DUPLICATE_FILE, path + " is " + clash + "REMOTE is the copy's own path, so name another");
        } else if (top) {
            throw directory
                    ? new ShardproofException(ErrorCode.DUPLICATE_FILE, path + " is a file, not a directory")
                    : new ShardproofException(ErrorCode.DIRECTORY_EXISTS, path + " is a directory, not a file");
        }
    }

    /** Whether a file will have to be sent, as far as its size and time tell. */
    boolean expectsToSend(LocalFile file, @Nullable Entry stored) {
        return !sync
                || stored == null
                || stored.size() != file.size()
                || !file.modified().equals(stored.modified());
    }
}
