package org.shardproof.client.files.restore;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;

/**
 * The directory that a tree is restored into. A progress file lies in it for as long as the download is unfinished. Only then are
 * files that are there already kept, since a get that succeeds should otherwise show that the network can serve them.
 */
final class TopDirectory implements Closeable {
    static final FileAttribute<?> PRIVATE =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));

    /** The progress file's length says whether the directory was in use before the first try. */
    private static final int USED = 1;

    private static final int UNUSED = 2;

    private final Path path;
    private final boolean created;
    private final boolean interrupted;
    private final boolean unused;
    private final PendingFile progress;
    private boolean finished;

    /** The user named it, so it may be a link. */
    TopDirectory(Path typed) throws IOException {
        this.created = !Files.exists(typed);
        if (created) {
            DurableFiles.createDirectories(DurableFiles.parentOf(typed));
            Files.createDirectories(typed, PRIVATE);
        } else if (!Files.isDirectory(typed)) {
            throw new FileSystemException(null, null, "it exists and is not a directory");
        }
        this.path = typed.toRealPath();
        boolean empty = isEmpty(path);
        this.progress = PendingFile.resumable(path.resolve(".shardproof"));
        long earlier = progress.resume(1, UNUSED, Hashes.newSha256());
        this.interrupted = earlier > 0;
        this.unused = empty || earlier == UNUSED;
        if (!interrupted) {
            progress.write(new byte[UNUSED], 0, unused ? UNUSED : USED);
            progress.sync();
        }
    }

    Path path() {
        return path;
    }

    boolean wasInterrupted() {
        return interrupted;
    }

    /** Whether it held nothing, and so is the copy's own, to be given its mode and owner. */
    boolean wasUnused() {
        return unused;
    }

    void finish() {
        finished = true;
    }

    /** A download that has got nothing leaves nothing behind. */
    @Override
    public void close() throws IOException {
        boolean barren = !finished && unused && removeEmptyDirectories(path) <= 1;
        try (progress) {
            if (!finished && !barren) {
                progress.suspend();
            }
        }
        if (barren && created && isEmpty(path)) {
            Files.delete(path);
        }
    }

    /** Returns how many entries are left in the directory, or 2 as soon as it is more than the progress file. */
    private static int removeEmptyDirectories(Path directory) throws IOException {
        int left = 0;
        try (DirectoryStream<Path> children = Files.newDirectoryStream(directory)) {
            for (Path child : children) {
                boolean inner = Files.isDirectory(child, NOFOLLOW_LINKS);
                if (inner && removeEmptyDirectories(child) == 0) {
                    Files.delete(child);
                } else if (inner || ++left > 1) {
                    return 2;
                }
            }
        }
        return left;
    }

    private static boolean isEmpty(Path directory) throws IOException {
        try (Stream<Path> children = Files.list(directory)) {
            return children.findAny().isEmpty();
        }
    }
}
