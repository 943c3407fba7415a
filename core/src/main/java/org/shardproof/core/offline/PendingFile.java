package org.shardproof.core.offline;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;
import org.shardproof.core.Limits;
import org.shardproof.core.io.DurableFiles;

/** A file that appears under its name only when it is complete and on disk. Closing it before that leaves nothing. */
final class PendingFile implements Closeable {
    private final Path target;
    private final Path temporary;
    private final FileChannel channel;
    private final OutputStream out;

    PendingFile(Path target) throws IOException {
        this.target = target;
        // Not createTempFile, which would ignore the user's umask.
        this.temporary = DurableFiles.parentOf(target).resolve(".shardproof-" + UUID.randomUUID() + ".part");
        this.channel = FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        this.out = new BufferedOutputStream(Channels.newOutputStream(channel));
        temporary.toFile().deleteOnExit(); // Ctrl-C skips close()
    }

    /** Takes the permissions of the file to be replaced, if any, so that a private file stays private. */
    void keepPermissions() throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
        if (view != null && Files.exists(target)) {
            view.setPermissions(Files.getPosixFilePermissions(target));
        }
    }

    void write(byte[] bytes, int length) throws IOException {
        // A channel copies each write into a native buffer of its size.
        for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
            out.write(bytes, at, Math.min(Limits.BLOCK_BYTES, length - at));
        }
    }

    void sync() throws IOException {
        out.flush();
        channel.force(true);
    }

    void commit() throws IOException {
        sync();
        DurableFiles.move(temporary, target);
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            Files.deleteIfExists(temporary);
        }
    }
}
