package org.shardproof.client.volume.content;

import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.hash.Hashes;

/** Joins stored files without reading their chunks. */
public final class Concatenation {
    public static final Content.Chunks EMPTY =
            new Content.Chunks(0, new Bytes(Hashes.sha256(new byte[0])), List.of(), null);

    private Concatenation() {}

    /** It costs what the parts have, and hardly more for a long {@code start}. {@code sha256} is that of the whole. */
    public static Content.Chunks of(NodeStore nodes, Content.Chunks start, List<Content.Chunks> parts, Bytes sha256) {
        ExtentEdit extents = new ExtentEdit(nodes, start.tree(), Collections.emptyIterator());
        start.extents().forEach(extent -> extents.set(extent.offset(), extent.chunk()));
        long size = start.size();
        for (Content.Chunks part : parts) {
            long shift = size;
            Consumer<Extent> add = extent -> extents.set(shift + extent.offset(), extent.chunk());
            part.extents().forEach(add);
            new Cursor(nodes, part.tree()).forEachRemaining(item -> add.accept(Extent.of(item)));
            size += part.size();
        }
        return extents.finish(size, sha256.array());
    }
}
