package org.shardproof.client.files.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.core.tree.RemotePath;

/**
 * Something on this machine that a put meets, and the path that it would be stored at.
 *
 * @param levels how far it lies below the top, or below the nearest mount point on the way
 */
public record LocalFile(Path local, RemotePath remote, FileStatus status, int levels, boolean mountPoint) {
    public boolean isDirectory() {
        return status.kind() == FileStatus.Kind.DIRECTORY;
    }

    public boolean isLink() {
        return status.kind() == FileStatus.Kind.LINK;
    }

    public long size() {
        return status.size();
    }

    public Instant modified() {
        return status.modified();
    }

    public Metadata metadata() {
        boolean linked = !isDirectory() && status.links() > 1 && levels > 0;
        return new Metadata(
                null,
                status.posix(),
                linked ? new Metadata.HardLink(status.inode(), levels) : null,
                mountPoint,
                Bytes.EMPTY);
    }

    public Bytes linkTarget() {
        try {
            return Bytes.utf8(LocalPaths.text(Files.readSymbolicLink(local)));
        } catch (IOException e) {
            throw LeftOutException.unreadable(e);
        }
    }

    /** For a file that is not opened yet. */
    public void requireReadable() {
        if (!isLink() && !Files.isReadable(local)) {
            throw LeftOutException.failed("permission denied");
        }
    }

    /** As it is now. */
    public LocalFile refreshed() {
        try {
            FileStatus now = FileStatus.of(local);
            if (now.kind() != status.kind()) {
                throw LeftOutException.failed("it became another kind of file while it was being read");
            }
            return new LocalFile(local, remote, now, levels, mountPoint);
        } catch (IOException e) {
            throw LeftOutException.unreadable(e);
        }
    }
}
