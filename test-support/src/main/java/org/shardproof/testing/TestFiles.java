package org.shardproof.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.shardproof.core.io.DurableFiles;

/** Makes, compares and damages files. */
public final class TestFiles {
    private TestFiles() {}

    public static byte[] bytes(long seed, int size) {
        byte[] bytes = new byte[size];
        new SplittableRandom(seed).nextBytes(bytes);
        return bytes;
    }

    /** Content that follows from the file's name and size. */
    public static Path random(Path file, long size) throws IOException {
        Files.createDirectories(file.getParent());
        try (OutputStream out = Files.newOutputStream(file)) {
            for (long at = 0; at < size; at += 1 << 20) {
                out.write(bytes(
                        file.getFileName().toString().hashCode() + size + at, (int) Math.min(1 << 20, size - at)));
            }
        }
        return file;
    }

    public static void assertSameTree(Path expected, Path actual) throws IOException {
        assertThat(names(actual)).isEqualTo(names(expected));
        for (Path name : names(expected)) {
            Path original = expected.resolve(name);
            boolean same = Files.isDirectory(original)
                    ? Files.isDirectory(actual.resolve(name))
                    : Files.mismatch(original, actual.resolve(name)) < 0;
            assertThat(same).as("%s is the same", name).isTrue();
        }
    }

    /** Doing it twice puts the bytes back. */
    public static void invert(Path file, long position, int length) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            byte[] bytes = new byte[length];
            DurableFiles.readFully(channel, ByteBuffer.wrap(bytes), position);
            for (int i = 0; i < length; i++) {
                bytes[i] = (byte) ~bytes[i];
            }
            DurableFiles.writeFully(channel, ByteBuffer.wrap(bytes), position);
        }
    }

    private static List<Path> names(Path root) throws IOException {
        try (Stream<Path> all = Files.walk(root)) {
            return all.map(root::relativize).sorted().toList();
        }
    }
}
