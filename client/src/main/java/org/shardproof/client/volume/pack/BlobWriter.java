package org.shardproof.client.volume.pack;

import static java.util.Objects.requireNonNullElseGet;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.Padding;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.tree.NodeStore;

/**
 * Puts one write's blobs into packs. Chunks are stored once. Every node is stored twice, among other nodes and among the chunks,
 * so that a lost pack loses only its chunks.
 */
public final class BlobWriter implements NodeStore {
    private static final int LARGEST_PACK_BYTES = 32 << 20;

    /** A write holds three packs, and the windows of two uploads. */
    private static final int SHARE_OF_HEAP = 10;

    private static final int NODE_PACKS_PER_PACK = 8;

    /** Packs that are written one after another share a directory, so that the commit reads few. */
    private static final int PACKS_PER_DIRECTORY = 32;

    /** Told of each pack as it is closed. */
    public interface Listener {
        /** A pack that is {@code held} stays readable here. Any other is the listener's to send, and then to {@link #recycle}. */
        void closed(Pack pack, boolean held);
    }

    private final BlobReader stored;
    private final VolumeKeys keys;
    private final Listener listener;
    private final Set<ObjectId> own = new HashSet<>();
    private final Map<ObjectId, Pack> inMemory = new LinkedHashMap<>();
    private final Queue<byte[]> spareBuffers = new ConcurrentLinkedQueue<>();
    private ObjectId directory = ObjectId.random();
    private int inDirectory;
    private @Nullable Pack nodes;
    private @Nullable Pack chunks;
    private boolean holding;
    private long closedBytes;

    public BlobWriter(BlobReader stored, VolumeKeys keys, Listener listener) {
        this.stored = stored;
        this.keys = keys;
        this.listener = listener;
    }

    public static int packBytes() {
        return (int) Math.min(LARGEST_PACK_BYTES, Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP);
    }

    /** Of its own nodes, those in packs that were sent can be read only once those are committed. */
    @Override
    public Node read(BlobRef ref) {
        for (Address copy : ref.copies()) {
            Pack pack = inMemory.get(copy.pack());
            if (pack != null) {
                return Node.decode(BlobReader.open(ref, pack.sealed(copy.place())));
            }
        }
        return stored.read(ref);
    }

    @Override
    public BlobRef write(Node node) {
        return writeTwice(node.encoded());
    }

    /** Under a new key. Each copy has a nonce of its own, so nodes cannot match them up. */
    public BlobRef writeTwice(Bytes plain) {
        Bytes key = Bytes.randomKey();
        ByteBuffer payload = Blobs.payload(plain.array(), plain.length());
        return new BlobRef(
                key,
                plain.length(),
                List.of(
                        add(PackItem.Kind.NODE, key, plain.length(), payload, null)
                                .origin(),
                        add(PackItem.Kind.SPARE, key, plain.length(), payload, null)
                                .origin()));
    }

    /** {@code origin} is null unless the blob is being moved. */
    public PackItem add(PackItem.Kind kind, Bytes key, int size, ByteBuffer payload, @Nullable Address origin) {
        if (kind == PackItem.Kind.NODE) {
            nodes = withRoom(nodes, payload, packBytes() / NODE_PACKS_PER_PACK, () -> new byte[0]);
            return nodes.add(kind, key, size, payload, origin);
        }
        chunks = withRoom(chunks, payload, packBytes(), this::chunkBuffer);
        return chunks.add(kind, key, size, payload, origin);
    }

    /** Goes on in that pack's directory, while it has room. The writer has read it already, and a prune can remove it in one step. */
    public void continueBeside(ObjectId pack) {
        if (own.isEmpty()) {
            directory = pack;
            inDirectory = stored.packs()
                    .session()
                    .objects()
                    .read(tree -> tree.childrenAt(pack.under(ObjectNames.PACKS).parent()))
                    .size();
        }
    }

    public boolean wrote(ObjectId pack) {
        return own.contains(pack);
    }

    /** From here on, packs stay in memory, to be committed together with the version. */
    public void hold() {
        holding = true;
    }

    /** How much is not sent yet. */
    public long bytesInMemory() {
        return inMemory.values().stream().mapToLong(Pack::size).sum();
    }

    /** Closes the open packs, padded so that the whole write has a size that tells little. Returns all that are held. */
    public List<Pack> closeAll() {
        if (nodes != null) {
            close(nodes, chunks == null);
        }
        if (chunks != null) {
            close(chunks, true);
        }
        nodes = null;
        chunks = null;
        return List.copyOf(inMemory.values());
    }

    /** From any thread, for a pack that has been sent. */
    public void recycle(Pack pack) {
        byte[] buffer = pack.takeBuffer();
        if (buffer.length >= packBytes()) {
            spareBuffers.add(buffer);
        }
    }

    /** A write that has filled a pack is likely to fill the next, which then need not grow step by step. */
    private byte[] chunkBuffer() {
        return requireNonNullElseGet(spareBuffers.poll(), () -> new byte[chunks == null ? 0 : packBytes()]);
    }

    private Pack withRoom(@Nullable Pack open, ByteBuffer payload, int capacity, Supplier<byte[]> buffer) {
        if (open != null && open.hasRoomFor(payload)) {
            return open;
        } else if (open != null) {
            close(open, false);
        }
        if (inDirectory++ >= PACKS_PER_DIRECTORY) {
            directory = ObjectId.random();
            inDirectory = 1;
        }
        Instant now = stored.packs().session().clients().clock().instant().truncatedTo(ChronoUnit.SECONDS);
        Pack pack = new Pack(ObjectId.random().beside(directory), now, capacity, buffer.get());
        own.add(pack.id());
        inMemory.put(pack.id(), pack);
        return pack;
    }

    private void close(Pack pack, boolean last) {
        pack.close(keys, size -> last ? Padding.ofWrite(closedBytes + size) - closedBytes : Padding.ofPack(size));
        closedBytes += pack.size();
        if (!holding) {
            inMemory.remove(pack.id());
        }
        listener.closed(pack, holding);
    }
}
