package org.shardproof.core.io;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Objects;

/** File operations that are on disk when they return, directory entries included. */
public final class DurableFiles {
    /** A channel copies through a native buffer of each call's size, which its thread then keeps for good. */
    public static final int SLICE_BYTES = 256 << 10;

    private DurableFiles() {}

    /** Replaces a small file in one step. Only its owner can read it. */
    public static void write(Path file, byte[] content) throws IOException {
        publish(file, content, DurableFiles::move);
    }

    /** Like {@link #write}, but throws {@link FileAlreadyExistsException} rather than replace a file. */
    public static void create(Path file, byte[] content) throws IOException {
        publish(file, content, DurableFiles::link);
    }

    private interface Placement {
        void place(Path temporary, Path target) throws IOException;
    }

    private static void link(Path source, Path target) throws IOException {
        try {
            Files.createLink(target, source);
        } catch (FileSystemException | UnsupportedOperationException e) {
            // Some file systems have no hard links. This also refuses an existing target, though not atomically.
            Files.move(source, target);
        }
        syncDirectory(parentOf(target));
    }

    private static void publish(Path file, byte[] content, Placement placement) throws IOException {
        Path directory = parentOf(file);
        createDirectories(directory);
        Path temporary = Files.createTempFile(directory, ".shardproof-", ".part");
        try {
            try (FileChannel channel = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
                writeFully(channel, ByteBuffer.wrap(content), 0);
                channel.force(true);
            }
            placement.place(temporary, file);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    /** Renames a file whose content is already synced, replacing the target. */
    public static void move(Path source, Path target) throws IOException {
        createDirectories(parentOf(target));
        Files.move(source, target, StandardCopyOption.ATOMIC_MOVE);
        syncDirectory(parentOf(target));
    }

    public static void createDirectories(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            createDirectories(parentOf(directory));
            Files.createDirectories(directory);
            syncDirectory(parentOf(directory));
        }
    }

    public static void syncDirectory(Path directory) throws IOException {
        try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
            channel.force(true);
        }
    }

    /** After a failed sync the next would succeed, although the data is not on disk. So the file must not be used again. */
    public static void syncOrDelete(FileChannel channel, Path file) throws IOException {
        try {
            channel.force(true);
        } catch (IOException e) {
            Files.deleteIfExists(file);
            throw e;
        }
    }

    public static void writeFully(FileChannel channel, ByteBuffer bytes, long position) throws IOException {
        long at = position;
        while (bytes.hasRemaining()) {
            int written = channel.write(nextSlice(bytes), at);
            bytes.position(bytes.position() + written);
            at += written;
        }
    }

    public static void readFully(FileChannel channel, ByteBuffer into, long position) throws IOException {
        long at = position;
        while (into.hasRemaining()) {
            int start = into.position();
            // A proof reads once for every block of a shard, and must make no garbage.
            int read = channel.read(into.remaining() <= SLICE_BYTES ? into : nextSlice(into), at);
            if (read < 0) {
                throw new EOFException("the file ends early, at byte " + at);
            }
            into.position(start + read);
            at += read;
        }
    }

    /** The buffer's own limit stays: H2 reads pages from a buffer while another thread writes it out. */
    private static ByteBuffer nextSlice(ByteBuffer buffer) {
        return buffer.slice(buffer.position(), Math.min(buffer.remaining(), SLICE_BYTES));
    }

    /** Deletes a file or a tree, if it exists, without following links. */
    public static void deleteTree(Path root) throws IOException {
        if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
            try (DirectoryStream<Path> entries = Files.newDirectoryStream(root)) {
                for (Path entry : entries) {
                    deleteTree(entry);
                }
            }
        }
        Files.deleteIfExists(root);
    }

    public static Path parentOf(Path path) {
        Path absolute = path.toAbsolutePath();
        return Objects.requireNonNullElse(absolute.getParent(), absolute);
    }
}
