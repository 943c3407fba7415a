package org.shardproof.client;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.Catalog;
import org.shardproof.client.read.Download;
import org.shardproof.client.read.ShardReader;
import org.shardproof.client.write.LocalTree;
import org.shardproof.client.write.Upload;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The files of one allocation. Remote paths are separated by slashes; the leading one is optional. */
public final class Storage {
    private static final int READ_ATTEMPTS = 5;

    public enum Type {
        FILE,
        DIRECTORY
    }

    /** A directory's size is that of all files below it. */
    public record Entry(String name, Type type, long size) {}

    /** {@code skipped} names the links and special files left out; {@code warnings} the blobbers that missed a commit. */
    public record Stored(long files, long bytes, int commits, List<String> skipped, List<String> warnings) {}

    /** {@code warnings} names the blobbers that parity stood in for. */
    public record Fetched(long files, long bytes, List<String> warnings) {}

    public record Location(int slot, String blobber, SlotState state) {}

    private final String id;
    private final Peers peers;

    Storage(String id, Peers peers) {
        this.id = id;
        this.peers = peers;
    }

    public String id() {
        return id;
    }

    /**
     * Stores a file or a directory at {@code remote}, replacing files of the same path. On return, at least d+1
     * blobbers have it on disk and the ledger has recorded it.
     */
    public Stored put(Path local, String remote, Progress progress) {
        String path = RemotePath.parse(remote);
        Layout layout = peers.ledger().allocation(id).layout();
        LocalTree tree = LocalTree.scan(local, path, layout);
        read(catalog -> Upload.rehearse(tree, catalog));
        Upload.Result result = new Upload(id, peers, counter(tree.bytes(), progress)).run(tree, layout);
        return new Stored(tree.files(), tree.bytes(), result.commits(), List.copyOf(tree.skipped()), result.problems());
    }

    /** Copies a file or a directory to {@code local}. No file is written, or replaced, unless all of it is verified. */
    public Fetched get(String remote, Path local, Progress progress) {
        String path = RemotePath.parse(remote);
        List<ObjectRecord> records = read(catalog -> catalog.subtree(catalog.require(path)));
        Allocation allocation = peers.ledger().allocation(id);
        ShardReader reader = ShardReader.of(allocation, peers);
        long bytes = records.get(0).actualFileSize();
        new Download(allocation.layout(), reader, peers.parallel(), counter(bytes, progress)).run(records, local);
        return new Fetched(
                records.stream().filter(record -> !record.isDirectory()).count(), bytes, reader.problems());
    }

    /** A directory's entries in byte order, or a file's own. */
    public List<Entry> list(String remote) {
        String path = RemotePath.parse(remote);
        List<ObjectRecord> records = read(catalog -> {
            ObjectRecord found = catalog.require(path);
            return found.isDirectory() ? catalog.children(found) : List.of(found);
        });
        return records.stream()
                .map(record -> new Entry(
                        RemotePath.name(record.path()),
                        record.isDirectory() ? Type.DIRECTORY : Type.FILE,
                        record.actualFileSize()))
                .toList();
    }

    /** Which blobber holds each slot of a file or directory, and what the ledger knows of it. */
    public List<Location> where(String remote) {
        String path = RemotePath.parse(remote);
        read(catalog -> catalog.require(path));
        return peers.ledger().placement(id, path).stream()
                .map(slot -> new Location(slot.slot(), slot.blobber(), slot.state()))
                .toList();
    }

    /** Starts again if a commit lands in the middle, so that the result is of one version. */
    private <T> T read(Function<Catalog, T> reading) {
        for (int attempt = 1; ; attempt++) {
            Allocation allocation = peers.ledger().allocation(id);
            ShardproofException.require(
                    allocation.id().equals(id)
                            && allocation.owner().equals(peers.wallet().publicKey()),
                    ErrorCode.INVALID_OPERATION,
                    "allocation " + id + " belongs to another wallet");
            try {
                return reading.apply(new Catalog(peers.ledger(), allocation));
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CONFLICT || attempt == READ_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    private static LongConsumer counter(long total, Progress progress) {
        AtomicLong done = new AtomicLong();
        return bytes -> progress.update(done.addAndGet(bytes), total);
    }
}
