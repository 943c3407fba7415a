package org.shardproof.client.files;

import java.util.Optional;
import org.shardproof.client.objects.LruCache;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.content.ContentReader;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Takes an {@link ObjectVisitor} through a volume's entries. */
final class VolumeObjects {
    private static final int KNOWN_PACKS = 1024;

    private final BlobReader blobs;
    private final ObjectVisitor visitor;
    private final LruCache<ObjectId, Optional<ObjectRecord>> packs = new LruCache<>(KNOWN_PACKS, pack -> 1);

    VolumeObjects(BlobReader blobs, ObjectVisitor visitor) {
        this.blobs = blobs;
        this.visitor = visitor;
    }

    /** The nodes that a reader needs to find the path. */
    void visitWayTo(Entry root, RemotePath path) {
        Directories.find(nodesOf(path), root, path);
    }

    void visit(VolumeFile file) {
        try {
            if (file.isDirectory()) {
                visitChildren(file);
            } else {
                visitData(file.path(), file.entry());
                visitor.file(file);
            }
        } catch (TooFewShardsException e) {
            visitor.unreadable(e.of(file.path()));
        }
    }

    private void visitChildren(VolumeFile directory) {
        Cursor children =
                new Cursor(nodesOf(directory.path()), directory.entry().children());
        while (VolumeFiles.hasNext(children, directory.path(), visitor::unreadable)) {
            visit(directory.child(children.next()));
        }
    }

    private void visitData(RemotePath path, Entry file) {
        if (file.content() instanceof Content.Chunks chunks) {
            chunks.extents().forEach(extent -> visitChunk(path, extent.chunk()));
            new Cursor(nodesOf(path), chunks.tree())
                    .forEachRemaining(item -> visitChunk(path, Extent.of(item).chunk()));
        } else if (file.content() instanceof Content.Converted converted) {
            visitor.data(new ContentReader(blobs).objectOf(converted, path));
        }
        new Cursor(nodesOf(path), file.attachments())
                .forEachRemaining(item -> visitData(path, Entry.decode(item.value())));
    }

    private void visitChunk(RemotePath path, BlobRef chunk) {
        visitor.data(packOf(chunk, chunk.first())
                .orElseThrow(
                        () -> new TooFewShardsException(path, "the allocation no longer has one of its packs", true)));
    }

    private NodeReader nodesOf(RemotePath path) {
        return ref -> {
            Node node = blobs.read(ref);
            ref.copies().forEach(copy -> packOf(ref, copy).ifPresent(pack -> visitor.entries(path, pack)));
            return node;
        };
    }

    private Optional<ObjectRecord> packOf(BlobRef blob, Address copy) {
        return find(blobs.place(blob, copy).pack())
                .or(() -> find(blobs.latestPlace(blob, copy).pack()));
    }

    private Optional<ObjectRecord> find(ObjectId pack) {
        Optional<ObjectRecord> known = packs.get(pack);
        if (known == null) {
            known = blobs.packs().find(pack);
            packs.put(pack, known);
        }
        return known;
    }
}
