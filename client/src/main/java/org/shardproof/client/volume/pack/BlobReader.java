package org.shardproof.client.volume.pack;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.LruCache;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.client.volume.tree.Relocations;

/** Reads blobs by their refs: from whichever copy can be read, and wherever pruning has moved it. Safe for many threads. */
public final class BlobReader implements NodeReader {
    private final PackReader packs;
    private final Runnable catchUp;
    private final LruCache<Bytes, Node> nodes;
    private final Set<ObjectId> failedPacks = ConcurrentHashMap.newKeySet();
    private final @Nullable BlobReader fallback;
    private volatile @Nullable BlobRef relocations;
    private volatile Relocations.@Nullable Edits foundMoves;

    /** {@code catchUp} is run when a read fails, and is to call {@link #useRelocations} with the latest. */
    public BlobReader(PackReader packs, Runnable catchUp) {
        this(packs, catchUp, null);
    }

    private BlobReader(PackReader packs, Runnable catchUp, @Nullable BlobReader fallback) {
        this.fallback = fallback;
        this.packs = packs;
        this.nodes = fallback == null ? packs.cache().nodes() : new BlobCache().nodes();
        this.catchUp = catchUp;
    }

    /** A reader that goes by those relocations, and turns to this one only for a blob that it cannot find. */
    public BlobReader preferring(@Nullable BlobRef tree) {
        BlobReader reader = new BlobReader(packs, () -> {}, this);
        reader.useRelocations(tree);
        return reader;
    }

    public PackReader packs() {
        return packs;
    }

    public void useRelocations(@Nullable BlobRef tree) {
        relocations = tree;
    }

    /** Unless they are null, these take the place of the relocations, which are lost. */
    public void useFoundMoves(Relocations.@Nullable Edits moves) {
        foundMoves = moves;
    }

    @Override
    public Node read(BlobRef ref) {
        return node(ref, this::blob);
    }

    public Bytes blob(BlobRef ref) {
        return open(ref, sealed(ref));
    }

    /** For what is never moved, and is needed to find what was: the latest head, its share pointers, and the relocations. */
    public Bytes unmovedBlob(BlobRef ref) {
        return open(ref, anyCopy(ref, null));
    }

    public Node unmovedNode(BlobRef ref) {
        return node(ref, this::unmovedBlob);
    }

    /** Where one copy of a blob lies now. */
    public Place place(BlobRef ref, Address copy) {
        return followingMoves(tree -> resolve(tree, ref, copy));
    }

    /** For a copy whose pack is gone, which a prune may have moved since the relocations were read. */
    public Place latestPlace(BlobRef ref, Address copy) {
        if (fallback != null) {
            return fallback.latestPlace(ref, copy);
        }
        catchUp.run();
        return place(ref, copy);
    }

    public ByteBuffer sealed(BlobRef ref) {
        return followingMoves(tree -> anyCopy(ref, tree));
    }

    static Bytes open(BlobRef ref, ByteBuffer sealed) {
        byte[] plain = new byte[ref.size()];
        Blobs.open(ref, sealed, plain);
        return new Bytes(plain);
    }

    private Place resolve(@Nullable BlobRef tree, BlobRef ref, Address copy) {
        Relocations.Edits found = foundMoves;
        return found == null ? Relocations.resolve(this::unmovedNode, tree, ref, copy) : found.resolve(ref, copy);
    }

    private Node node(BlobRef ref, Function<BlobRef, Bytes> read) {
        Node node = nodes.get(ref.key());
        if (node == null) {
            node = Node.decode(read.apply(ref));
            nodes.put(ref.key(), node);
        }
        return node;
    }

    /** A prune may have removed the pack meanwhile. It then says where the blob went. */
    private <T> T followingMoves(Function<@Nullable BlobRef, T> read) {
        while (true) {
            BlobRef used = relocations;
            try {
                return read.apply(used);
            } catch (TooFewShardsException e) {
                if (fallback != null) {
                    return fallback.followingMoves(read);
                }
                try {
                    catchUp.run();
                } catch (TooFewShardsException head) {
                    e.addSuppressed(head);
                }
                if (Objects.equals(used, relocations)) {
                    throw e;
                }
            }
        }
    }

    /** Most blobs were never moved, and must not be lost with the relocations. A pack never changes, so an old place is safe. */
    private byte[] readCopy(BlobRef ref, Address copy, @Nullable BlobRef tree) {
        Place place;
        try {
            place = resolve(tree, ref, copy);
        } catch (TooFewShardsException e) {
            try {
                return packs.read(copy.place());
            } catch (TooFewShardsException moved) {
                throw e;
            }
        }
        return packs.read(place);
    }

    private ByteBuffer anyCopy(BlobRef ref, @Nullable BlobRef tree) {
        TooFewShardsException failure = null;
        List<Address> copies = new ArrayList<>(ref.copies());
        if (failedPacks.contains(ref.first().pack())) {
            Collections.reverse(copies);
        }
        for (Address copy : copies) {
            try {
                return ByteBuffer.wrap(readCopy(ref, copy, tree));
            } catch (TooFewShardsException e) {
                failedPacks.add(copy.pack());
                // The blob is lost only if every copy is.
                failure = failure == null || e.outlook().compareTo(failure.outlook()) < 0 ? e : failure;
            }
        }
        throw requireNonNull(failure);
    }
}
