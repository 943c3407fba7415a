package org.shardproof.core.ledger.round;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** The way from a transaction's hash, or its output's, up to a round's root. An unpaired hash is paired with itself. */
public record MerklePath(List<Hash> nodes, int leafIndex) {
    /** No hashes give no root. */
    public static Hash root(List<Hash> hashes) {
        return hashes.isEmpty() ? Hash.NONE : of(hashes, 0).rootFrom(hashes.get(0));
    }

    public static MerklePath of(List<Hash> hashes, int leafIndex) {
        List<Hash> nodes = new ArrayList<>();
        List<Hash> level = hashes;
        int index = leafIndex;
        do {
            nodes.add(level.get(Math.min(index ^ 1, level.size() - 1)));
            level = parents(level);
            index /= 2;
        } while (level.size() > 1);
        return new MerklePath(nodes, leafIndex);
    }

    public Hash rootFrom(Hash leaf) {
        Hash hash = leaf;
        int index = leafIndex;
        for (Hash node : nodes) {
            hash = Hashes.sha3(index % 2 == 0 ? hash.hex() + node : node.hex() + hash);
            index /= 2;
        }
        return hash;
    }

    private static List<Hash> parents(List<Hash> level) {
        List<Hash> parents = new ArrayList<>();
        for (int i = 0; i < level.size(); i += 2) {
            parents.add(Hashes.sha3(level.get(i).hex() + level.get(Math.min(i + 1, level.size() - 1))));
        }
        return parents;
    }
}
