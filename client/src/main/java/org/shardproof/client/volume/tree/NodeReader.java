package org.shardproof.client.volume.tree;

import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Node;

/** Where nodes come from. */
public interface NodeReader {
    /** Throws {@code TOO_FEW_SHARDS} if no copy of it can be read. */
    Node read(BlobRef ref);

    /** The child that an item of a node at that level points to. Levels fall by one, so every descent ends. */
    default Node child(int level, Node.Item item) {
        Node child = read(BlobRef.decode(item.value()));
        Decoder.expect(child.level() == level - 1, "a node is at the wrong level");
        return child;
    }
}
