package org.shardproof.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** A real file system of a few megabytes, mounted in the test's own folder. The test is skipped where it may not mount. */
public final class SmallDisk implements AutoCloseable {
    private final Path root;

    public SmallDisk(Path root, int mebibytes) throws IOException {
        this(root, "-t", "tmpfs", "-o", "size=" + mebibytes + "m", "tmpfs");
    }

    /** With these arguments of {@code mount}. */
    public SmallDisk(Path root, String... arguments) throws IOException {
        this.root = Files.createDirectories(root);
        String[] command = Stream.of(List.of("mount"), List.of(arguments), List.of(root.toString()))
                .flatMap(List::stream)
                .toArray(String[]::new);
        assumeThat(Shell.succeeds(command)).as("can mount").isTrue();
    }

    /** As another program would: to the last byte. */
    public void fill() throws IOException {
        try (OutputStream out =
                Files.newOutputStream(root.resolve("filler"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            byte[] block = new byte[1 << 16];
            while (true) {
                out.write(block);
            }
        } catch (IOException e) {
            if (root.toFile().getUsableSpace() > 1 << 20) {
                throw e;
            }
        }
    }

    public void makeRoom() throws IOException {
        Files.delete(root.resolve("filler"));
    }

    @Override
    public void close() {
        assertThat(Shell.succeeds("umount", "--lazy", root.toString())).isTrue();
    }
}
