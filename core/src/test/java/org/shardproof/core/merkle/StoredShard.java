package org.shardproof.core.merkle;

import java.util.HashMap;
import java.util.Map;
import org.shardproof.core.Shards;

/** A shard with the validation-tree nodes that its hasher reported, as a blobber keeps them. */
final class StoredShard {
    final byte[] bytes;
    final ShardHasher.Result hashed;

    private final Map<String, byte[]> nodes = new HashMap<>();

    StoredShard(byte[] bytes) {
        ShardHasher hasher =
                new ShardHasher(1, (level, index, hash) -> nodes.put(level + "/" + index, hash), (hash, index) -> {});
        hasher.update(bytes, 0, bytes.length);
        this.bytes = bytes;
        this.hashed = hasher.finish();
    }

    RangeProof prove(int first, int count) {
        return RangeProof.of(
                Shards.blocks(bytes, first, count),
                first,
                bytes.length,
                (level, index) -> nodes.get(level + "/" + index));
    }

    boolean accepts(RangeProof proof, long first, int count) {
        return proof.proves(hashed.roots().validationRoot(), bytes.length, first, count);
    }
}
