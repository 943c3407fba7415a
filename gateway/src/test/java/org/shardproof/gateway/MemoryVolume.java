package org.shardproof.gateway;

import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.live.Workspace;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.RemotePath;

/** A volume in memory, with the real trees and edits, for tests of the protocol that need no network. */
public final class MemoryVolume implements LiveVolume, Source.Writer {
    private static final List<Address> NOWHERE =
            List.of(new Address(new Place(new ObjectId(1, 1), 0, Seal.OVERHEAD), 0));

    private final Map<Bytes, Node> nodes = new ConcurrentHashMap<>();
    private final Map<Bytes, byte[]> chunks = new ConcurrentHashMap<>();
    private final Clock clock;
    private volatile Entry root = Entry.EMPTY_DIRECTORY;

    private volatile Runnable onAccess = () -> {};

    public MemoryVolume(Clock clock) {
        this.clock = clock;
    }

    /** Reads of that chunk fail from now on, as those of a lost pack do. */
    public void lose(byte[] chunk) {
        chunks.remove(new Bytes(Hashes.sha256(chunk)));
    }

    /** It runs before each read of a version, a node or a file, and may fail or hold that. */
    public void beforeReads(Runnable hook) {
        onAccess = hook;
    }

    @Override
    public View latest() {
        onAccess.run();
        Entry version = root;
        return new View() {
            @Override
            public Entry root() {
                return version;
            }

            @Override
            public Node read(BlobRef ref) {
                return MemoryVolume.this.read(ref);
            }

            @Override
            public void read(Content.File file, RemotePath path, long from, long to, ByteSink sink) throws IOException {
                onAccess.run();
                Content.Chunks content = (Content.Chunks) file;
                List<Extent> extents = new ArrayList<>(content.extents());
                new Cursor(this, content.tree()).forEachRemaining(item -> extents.add(Extent.of(item)));
                for (Extent extent : extents) {
                    long start = Math.max(from, extent.offset());
                    long end = Math.min(to, extent.end());
                    byte[] chunk = chunks.get(extent.chunk().key());
                    if (start < end && chunk == null) {
                        throw new TooFewShardsException(path, "it is lost", true);
                    } else if (start < end) {
                        sink.accept(chunk, (int) (start - extent.offset()), (int) (end - start));
                    }
                }
            }
        };
    }

    @Override
    public synchronized <T> CompletableFuture<T> submit(Source source, boolean urgent, Edit<T> edit) {
        try {
            Workspace workspace = new Workspace(this, root, clock.instant());
            T result = edit.apply(workspace, source.storeIn(this));
            root = workspace.finish();
            return CompletableFuture.completedFuture(result);
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    @Override
    public Content.Chunks store(InputStream in) throws IOException {
        return store(in.readAllBytes());
    }

    public Content.Chunks store(byte[] bytes) {
        Bytes hash = new Bytes(Hashes.sha256(bytes));
        chunks.put(hash, bytes);
        return new Content.Chunks(
                bytes.length,
                hash,
                bytes.length == 0 ? List.of() : List.of(new Extent(0, new BlobRef(hash, bytes.length, NOWHERE))),
                null);
    }

    @Override
    public Node read(BlobRef ref) {
        onAccess.run();
        return nodes.get(ref.key());
    }

    @Override
    public BlobRef write(Node node) {
        Bytes key = Bytes.randomKey();
        nodes.put(key, Node.decode(node.encoded()));
        return new BlobRef(key, 1, NOWHERE);
    }

    @Override
    public void close() {}
}
