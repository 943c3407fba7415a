package org.shardproof.core.proof;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.Ref;

/** The tree from the root to the challenged file, {@code metaData}, with each directory on the way expanded. */
public record ObjectPath(Hash rootHash, @Nullable Ref metaData, Ref path, long fileBlockNum) {

    /** Walks to the file that the challenge's block falls in. {@code children} gives them in path order. */
    public static ObjectPath select(Challenge challenge, Ref root, Function<Ref, List<Ref>> children) {
        if (root.numOfBlocks() == 0) {
            return new ObjectPath(
                    root.hash(), null, unfold(root, children, new AtomicInteger(Limits.DIRECTORY_ENTRIES)), 0);
        }
        return descend(root, challenge.block(root.numOfBlocks()), children);
    }

    /** Where no marker signs a total, only the whole tree shows that it has no blocks. The budget bounds the answer. */
    private static Ref unfold(Ref node, Function<Ref, List<Ref>> children, AtomicInteger entriesLeft) {
        if (!node.isDirectory() || entriesLeft.get() <= 0) {
            return node;
        }
        List<Ref> list = children.apply(node);
        entriesLeft.addAndGet(-list.size());
        return node.expanded(
                list.stream().map(child -> unfold(child, children, entriesLeft)).toList());
    }

    private static ObjectPath descend(Ref node, long block, Function<Ref, List<Ref>> children) {
        if (!node.isDirectory()) {
            return new ObjectPath(node.hash(), node, node, block);
        }
        List<Ref> list = new ArrayList<>(children.apply(node));
        long remaining = block;
        for (int i = 0; i < list.size(); i++) {
            Ref child = list.get(i);
            if (remaining <= child.numOfBlocks()) {
                ObjectPath below = descend(child, remaining, children);
                list.set(i, below.path());
                return new ObjectPath(node.hash(), below.metaData(), node.expanded(list), below.fileBlockNum());
            }
            remaining -= child.numOfBlocks();
        }
        throw new ShardproofException(
                ErrorCode.INVALID_PARAMETERS,
                "the challenged block lies in " + node.path() + ", which does not list it");
    }
}
