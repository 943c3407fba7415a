package org.shardproof.client.read;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.core.io.DurableFiles;

/** A file being written under a temporary name. It is removed unless completed, also when the program is interrupted. */
final class PartFile implements Closeable {
    private static final Set<Path> UNFINISHED = ConcurrentHashMap.newKeySet();

    static {
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> UNFINISHED.forEach(path -> path.toFile().delete())));
    }

    private final Path target;
    private final Path path;
    private final FileChannel channel;

    PartFile(Path target) throws IOException {
        // The target's own directory is made only once there is a file to put in it.
        Path directory = DurableFiles.parentOf(target);
        while (!Files.exists(directory)) {
            directory = DurableFiles.parentOf(directory);
        }
        this.target = target;
        this.path = directory.resolve(".shardproof-" + UUID.randomUUID() + ".part");
        this.channel = FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        UNFINISHED.add(path);
    }

    OutputStream output() {
        return Channels.newOutputStream(channel);
    }

    void complete() throws IOException {
        if (Files.isRegularFile(target)
                && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            // A private file stays private when it is replaced.
            Files.setPosixFilePermissions(path, Files.getPosixFilePermissions(target));
        }
        channel.force(true);
        DurableFiles.move(path, target);
    }

    @Override
    public void close() throws IOException {
        channel.close();
        Files.deleteIfExists(path);
        UNFINISHED.remove(path);
    }
}
