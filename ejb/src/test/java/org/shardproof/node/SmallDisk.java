package org.shardproof.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A real file system of a few megabytes, mounted in the test's own folder. The test is skipped where it may not mount. */
public final class SmallDisk implements AutoCloseable {
    private final Path root;

    public SmallDisk(Path root, int mebibytes) throws IOException {
        this.root = Files.createDirectories(root);
        assumeTrue(
                succeeds("mount", "-t", "tmpfs", "-o", "size=" + mebibytes + "m", "tmpfs", root.toString()),
                "cannot mount");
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
        assertThat(succeeds("umount", "--lazy", root.toString())).isTrue();
    }

    private static boolean succeeds(String... command) {
        try {
            return new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException | InterruptedException e) {
            return false;
        }
    }
}
