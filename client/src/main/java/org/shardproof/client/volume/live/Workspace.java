package org.shardproof.client.volume.live;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.tree.Attachments;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.tree.RemotePath;

/**
 * The root that a batch of edits changes, one after another. The nodes that they write stay in memory, and only those that the last
 * root has are stored.
 */
public final class Workspace implements NodeStore {
    private static final List<Address> NOWHERE =
            Collections.nCopies(2, new Address(new Place(new ObjectId(0, 0), 0, Seal.OVERHEAD), 0));

    private final NodeStore stored;
    private final Instant now;
    private final Map<Bytes, Node> drafts = new HashMap<>();
    private Entry root;

    public Workspace(NodeStore stored, Entry root, Instant now) {
        this.stored = stored;
        this.root = root;
        this.now = now;
    }

    public Entry root() {
        return root;
    }

    public void setRoot(Entry other) {
        root = other;
    }

    public Instant now() {
        return now;
    }

    /** Missing parents are made. The root's attachments stay, even if the root itself is replaced. */
    public void update(RemotePath path, Directories.Change change) {
        root = Directories.update(this, root, path, change).attaching(root.attachments());
    }

    /** The same, below the root's {@link Attachments}. */
    public void updateAttached(List<Bytes> names, Directories.Change change) {
        root = Attachments.update(this, root, names, change);
    }

    @Override
    public Node read(BlobRef ref) {
        Node draft = drafts.get(ref.key());
        return draft == null ? stored.read(ref) : draft;
    }

    @Override
    public BlobRef write(Node node) {
        Bytes key = new Bytes(
                ByteBuffer.allocate(Seal.KEY_BYTES).putInt(drafts.size()).array());
        drafts.put(key, node);
        return new BlobRef(key, 1, NOWHERE);
    }

    /** Stores the nodes that the root needs, and returns it. */
    public Entry finish() {
        return stored(root, new HashMap<>());
    }

    /** {@code done} has the trees that are stored already, since a copied entry shares them. */
    private Entry stored(Entry entry, Map<Bytes, BlobRef> done) {
        UnaryOperator<Bytes> entries =
                value -> stored(Entry.decode(value), done).encoded();
        Entry attached = entry.attaching(stored(entry.attachments(), entries, done));
        if (entry.content() instanceof Content.Directory directory) {
            return attached.holding(
                    new Content.Directory(stored(directory.children(), entries, done), directory.totals()));
        } else if (entry.content() instanceof Content.Chunks file) {
            return attached.holding(new Content.Chunks(
                    file.size(), file.hash(), file.extents(), stored(file.tree(), chunk -> chunk, done)));
        }
        return attached;
    }

    private @Nullable BlobRef stored(@Nullable BlobRef tree, UnaryOperator<Bytes> values, Map<Bytes, BlobRef> done) {
        Node draft = tree == null ? null : drafts.get(tree.key());
        if (tree == null || draft == null) {
            return tree;
        }
        BlobRef ref = done.get(tree.key());
        if (ref == null) {
            UnaryOperator<Bytes> below = draft.level() == 0
                    ? values
                    : child -> requireNonNull(stored(BlobRef.decode(child), values, done))
                            .encoded();
            ref = stored.write(new Node(
                    draft.level(),
                    draft.items().stream()
                            .map(item -> new Node.Item(item.key(), below.apply(item.value())))
                            .toList()));
            done.put(tree.key(), ref);
        }
        return ref;
    }
}
