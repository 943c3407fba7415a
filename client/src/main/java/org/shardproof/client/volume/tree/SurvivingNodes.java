package org.shardproof.client.volume.tree;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Node;

/** Reads a tree as if the nodes that are lost for good were empty, and tells {@code onLoss} of each. An outage still throws. */
public record SurvivingNodes(NodeReader nodes, Consumer<TooFewShardsException> onLoss) implements NodeReader {
    @Override
    public Node read(BlobRef ref) {
        return orEmpty(() -> nodes.read(ref));
    }

    @Override
    public Node child(int level, Node.Item item) {
        return orEmpty(() -> nodes.child(level, item));
    }

    private Node orEmpty(Supplier<Node> read) {
        try {
            return read.get();
        } catch (TooFewShardsException e) {
            if (!e.isLoss()) {
                throw e;
            }
            onLoss.accept(e);
            return new Node(0, List.of());
        }
    }
}
