package org.shardproof.core.io;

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
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.core.Limits;

/** A file that appears under its name only when it is complete and on disk. Closing it before that leaves nothing. */
public final class PendingFile implements Closeable {
    private static final Set<Path> UNFINISHED = ConcurrentHashMap.newKeySet();

    static {
        // Ctrl-C skips close().
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> UNFINISHED.forEach(path -> path.toFile().delete())));
    }

    private final Path target;
    private final Path temporary;
    private final FileChannel channel;
    private final OutputStream out;

    public PendingFile(Path target) throws IOException {
        // The target's own directory is made only once there is a file to put in it.
        Path directory = DurableFiles.parentOf(target);
        while (!Files.exists(directory)) {
            directory = DurableFiles.parentOf(directory);
        }
        this.target = target;
        // Not createTempFile, which would ignore the user's umask.
        this.temporary = directory.resolve(".shardproof-" + UUID.randomUUID() + ".part");
        this.channel = FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        this.out = new BufferedOutputStream(Channels.newOutputStream(channel));
        UNFINISHED.add(temporary);
    }

    /** Takes the permissions of the file to be replaced, if any, so that a private file stays private. */
    public void keepPermissions() throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
        if (view != null && Files.exists(target)) {
            view.setPermissions(Files.getPosixFilePermissions(target));
        }
    }

    public void write(byte[] bytes, int offset, int length) throws IOException {
        // A channel copies each write into a native buffer of its size.
        for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
            out.write(bytes, offset + at, Math.min(Limits.BLOCK_BYTES, length - at));
        }
    }

    public void sync() throws IOException {
        out.flush();
        channel.force(true);
    }

    public void commit() throws IOException {
        sync();
        DurableFiles.move(temporary, target);
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            Files.deleteIfExists(temporary);
            UNFINISHED.remove(temporary);
        }
    }
}
