package org.shardproof.simulation.ambient;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;

/** The ways from text to a path, for woven code. A path below a machine's name is on its simulated disk, and any other is real. */
public final class FileNames {
    private FileNames() {}

    public static Path of(String first, String... more) {
        return World.current().disks().isMounted(first)
                ? World.current().disks().getPath(first, more)
                : Path.of(first, more);
    }

    public static Path get(String first, String... more) {
        return of(first, more);
    }

    public static Path createTempFile(Path directory, String prefix, String suffix, FileAttribute<?>... attributes)
            throws IOException {
        return Files.createFile(directory.resolve(prefix + Chance.randomUUID() + suffix));
    }

    public static Path createTempFile(String prefix, String suffix, FileAttribute<?>... attributes) throws IOException {
        return createTempFile(of("/" + World.current().scheduler().life().name()), prefix, suffix);
    }
}
