package org.shardproof.blobber.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/**
 * The data directory, known by a label that the database has too. Without that label the disk is taken to be unmounted,
 * not lost: writing there would fill the wrong disk, and reporting a loss would have everything rebuilt for nothing.
 */
public final class Disk {
    /** In format 1, an allocation's shards were all in one folder. */
    private static final int FORMAT = 2;

    private record Header(int format) {}

    private record Label(int format, NodeId nodeId, String diskId) {
        Label upgraded() {
            return new Label(FORMAT, nodeId, diskId);
        }
    }

    private final NodeContext node;
    private final Database database;
    private final Path directory;
    private volatile @Nullable Label expected;

    public Disk(NodeContext node, Database database) {
        this.node = node;
        this.database = database;
        this.directory = node.directory().resolve("data");
        this.expected = database.read(entities -> Optional.ofNullable(
                        entities.find(DiskEntity.class, node.id().hex())))
                .map(row -> new Label(FORMAT, node.id(), row.diskId()))
                .orElse(null);
        // The database may be lost, or from before the disk was replaced. The reconciler finds what is missing then.
        Optional<Label> own =
                found().map(Label::upgraded).filter(label -> label.nodeId().equals(node.id()));
        own.filter(label -> !label.equals(expected)).ifPresent(this::expect);
        if (expected == null && isBlank()) {
            label();
        }
    }

    public Path directory() {
        return directory;
    }

    public boolean isMounted() {
        return found().filter(label -> label.upgraded().equals(expected)).isPresent();
    }

    public void requireMounted() {
        if (!isMounted()) {
            requireKnownFormat();
            throw new ShardproofException(
                    ErrorCode.UNAVAILABLE, "its data directory is empty or not its own; is the disk mounted?");
        }
    }

    /**
     * Before a shard is placed where an earlier release would not look. That release then refuses the disk, and does not
     * report its shards as lost. Reading needs no new label, so a disk that is full is still served.
     */
    synchronized void requireCurrentFormat() {
        requireMounted();
        Optional<Label> earlier = found().filter(label -> label.format() < FORMAT);
        try {
            if (earlier.isPresent()) {
                DurableFiles.write(labelFile(), Json.bytes(earlier.get().upgraded()));
            }
        } catch (IOException e) {
            throw ShardproofException.io("label " + directory, e);
        }
    }

    public long freeBytes() {
        return DiskSpace.forData(directory);
    }

    /** Some network file systems claim exabytes. */
    public long capacity() {
        long bytes = (Files.isDirectory(directory) ? directory : node.directory())
                .toFile()
                .getTotalSpace();
        return Math.max(ProviderRules.MIN_CAPACITY, Math.min(bytes, 1L << 50));
    }

    /** Takes an empty directory as the new disk. {@code first} runs before its label is stored. */
    public synchronized void replace(Runnable first) {
        ShardproofException.require(
                !isMounted(), ErrorCode.INVALID_OPERATION, "its disk is mounted, so there is nothing to replace");
        ShardproofException.require(
                isBlank(),
                ErrorCode.INVALID_OPERATION,
                directory + " is not empty, and may be another node's; mount an empty disk there");
        first.run();
        label();
    }

    /** In this order a crash leaves either a first label, which the next start adopts, or a blank directory. */
    private void label() {
        Label label = new Label(
                FORMAT,
                node.id(),
                new UUID(node.random().nextLong(), node.random().nextLong()).toString());
        boolean isFirst = expected == null;
        try {
            if (!isFirst) {
                expect(label);
            }
            DurableFiles.createDirectories(directory);
            DurableFiles.write(labelFile(), Json.bytes(label));
        } catch (IOException e) {
            throw ShardproofException.io("label " + directory, e);
        }
        expect(label);
    }

    private void expect(Label label) {
        database.update(entities -> entities.merge(new DiskEntity(node.id(), label.diskId())));
        expected = label;
    }

    private Optional<Label> found() {
        try {
            return Optional.of(Json.parse(labelFile(), Label.class))
                    .filter(label -> label.format() >= 1 && label.format() <= FORMAT);
        } catch (ShardproofException unreadable) {
            return Optional.empty();
        }
    }

    private void requireKnownFormat() {
        int format;
        try {
            format = Json.parse(labelFile(), Header.class).format();
        } catch (ShardproofException unreadable) {
            return;
        }
        ShardproofException.require(
                format <= FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                labelFile() + " is in format " + format + "; this version reads format " + FORMAT);
    }

    /** Ignores lost+found, which a new file system comes with. */
    private boolean isBlank() {
        try (Stream<Path> files = Files.exists(directory) ? Files.list(directory) : Stream.empty()) {
            return files.allMatch(file -> file.endsWith("lost+found"));
        } catch (IOException e) {
            return false;
        }
    }

    private Path labelFile() {
        return directory.resolve("disk.json");
    }
}
