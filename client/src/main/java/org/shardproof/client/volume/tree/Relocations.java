package org.shardproof.client.volume.tree;

import static java.util.Objects.requireNonNullElse;

import java.util.HashSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.Place;

/**
 * The tree that says where moved blobs lie. Refs never change, so moving a blob rewrites no directory. The holders of shares
 * read this tree too, so each offset and length is sealed under its own blob's key.
 */
public final class Relocations {
    /** Changes to the tree, in any order. */
    public static final class Edits {
        /** An empty value is a removal. */
        private final SortedMap<Bytes, Bytes> values = new TreeMap<>();

        private final Set<Bytes> touched = new HashSet<>();

        public void move(PackItem moved) {
            Encoder out = new Encoder();
            moved.place().pack().encode(out);
            Bytes range = new Encoder()
                    .u32(moved.place().offset())
                    .u32(moved.place().length())
                    .finish();
            values.put(
                    key(moved.origin()),
                    out.raw(new Bytes(Seal.seal(moved.key().array(), range.array())))
                            .finish());
        }

        public void forget(Address origin) {
            values.put(key(origin), Bytes.EMPTY);
        }

        /** Has the nodes on the way to a key written anew, which is how the tree's own nodes leave a pack. */
        public void rewrite(Bytes key) {
            touched.add(key);
        }

        public void addAll(Edits more) {
            values.putAll(more.values);
            touched.addAll(more.touched);
        }

        public boolean moves(Address origin) {
            return !values.isEmpty() && values.containsKey(key(origin));
        }

        /** Adds what can be read of another tree's moves into those packs, unless the blob has a place here. */
        public void addMovesInto(Set<ObjectId> packs, NodeReader nodes, @Nullable BlobRef root) {
            new Cursor(new SurvivingNodes(nodes, loss -> {}), root).forEachRemaining(item -> {
                ObjectId pack = Decoder.whole(item.value(), in -> {
                    ObjectId id = ObjectId.decode(in);
                    in.rest();
                    return id;
                });
                if (packs.contains(pack)) {
                    values.putIfAbsent(item.key(), item.value());
                }
            });
        }

        /** Where one copy of a blob lies, if these moves are all that there are. */
        public Place resolve(BlobRef blob, Address copy) {
            return place(values.get(key(copy)), blob, copy);
        }

        public int size() {
            return values.size() + touched.size();
        }

        /** Returns the new root. */
        public @Nullable BlobRef applyTo(NodeStore nodes, @Nullable BlobRef root) {
            if (size() == 0) {
                return root;
            }
            SortedMap<Bytes, Bytes> all = new TreeMap<>(values);
            touched.forEach(key ->
                    all.computeIfAbsent(key, any -> requireNonNullElse(Cursor.find(nodes, root, key), Bytes.EMPTY)));
            TreeEdit edit = new TreeEdit(nodes, root);
            all.forEach((key, value) -> edit.set(key, value.length() == 0 ? null : value));
            return edit.finish();
        }
    }

    private Relocations() {}

    /** Where one copy of a blob lies now. The tree's own nodes are never moved, so {@code nodes} reads them by their addresses. */
    public static Place resolve(NodeReader nodes, @Nullable BlobRef root, BlobRef blob, Address copy) {
        return place(root == null ? null : Cursor.find(nodes, root, key(copy)), blob, copy);
    }

    private static Place place(@Nullable Bytes moved, BlobRef blob, Address copy) {
        if (moved == null) {
            return copy.place();
        }
        return Decoder.whole(moved, in -> {
            ObjectId pack = ObjectId.decode(in);
            Bytes range = new Bytes(Seal.open(blob.key().array(), in.rest().array()));
            return Decoder.whole(range, at -> new Place(pack, at.u32(), at.u32()));
        });
    }

    private static Bytes key(Address origin) {
        Encoder out = new Encoder();
        origin.pack().encode(out);
        return out.u16(origin.ordinal()).finish();
    }
}
