package org.shardproof.client.volume.tree;

import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Node;

/** Where nodes come from, and new ones go. */
public interface NodeStore extends NodeReader {
    BlobRef write(Node node);
}
