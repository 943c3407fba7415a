package org.shardproof.client.files;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/**
 * How a local tree meets what is stored.
 *
 * @param sync whether a file that has the stored bytes is left as it is; a put sends it, or makes sure that it can be read
 * @param deletes whether what is not there locally is removed
 * @param trustsTimes whether a file of the same size and time is taken to be unchanged, without reading it
 */
public record UploadRules(boolean sync, boolean deletes, boolean trustsTimes) {
    public static final UploadRules PUT = new UploadRules(false, false, false);

    public static ShardproofException clash(RemotePath path, boolean top) {
        return new ShardproofException(
                ErrorCode.DUPLICATE_FILE,
                path + " is a file on one side and a directory on the other; "
                        + (top
                                ? "REMOTE is the copy's own path, so name another"
                                : "remove it, or sync with --delete"));
    }

    public static ShardproofException noLocalFile(RemotePath top) {
        return new ShardproofException(
                ErrorCode.INVALID_OPERATION,
                "there is no local file, so all in " + top
                        + " would be removed; is the disk mounted? If that is what you want, use 'shardproof rm'");
    }

    /** The stored entry to build on: null if there is none, or if one of the other kind gives way. Throws if that may not. */
    @Nullable
    Entry matching(@Nullable Entry stored, boolean directory, RemotePath path, boolean top) {
        if (stored == null || stored.isDirectory() == directory) {
            return stored;
        } else if (sync && (top || !deletes)) {
            throw clash(path, top);
        } else if (!sync && directory) {
            Directories.asDirectory(stored, path);
        } else if (!sync) {
            Directories.requireNoDirectory(stored, path);
        }
        return null;
    }

    /** Whether a file will have to be sent, as far as its size and time tell. */
    boolean expectsToSend(LocalFile file, @Nullable Entry stored) {
        return !sync
                || stored == null
                || stored.size() != file.size()
                || !file.modified().equals(stored.modified());
    }
}
