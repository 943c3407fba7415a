package org.shardproof.core.ledger.round;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.core.crypto.Hashes;

/** The way from a transaction's hash, or its output's, up to a round's root. An unpaired hash is paired with itself. */
public record MerklePath(List<String> nodes, int leafIndex) {
    /** No hashes give no root. */
    public static String root(List<String> hashes) {
        return hashes.isEmpty() ? "" : of(hashes, 0).rootFrom(hashes.get(0));
    }

    public static MerklePath of(List<String> hashes, int leafIndex) {
        List<String> nodes = new ArrayList<>();
        List<String> level = hashes;
        int index = leafIndex;
        do {
            nodes.add(level.get(Math.min(index ^ 1, level.size() - 1)));
            level = parents(level);
            index /= 2;
        } while (level.size() > 1);
        return new MerklePath(nodes, leafIndex);
    }

    public String rootFrom(String leaf) {
        String hash = leaf;
        int index = leafIndex;
        for (String node : nodes) {
            hash = Hashes.sha3(index % 2 == 0 ? hash + node : node + hash);
            index /= 2;
        }
        return hash;
    }

    private static List<String> parents(List<String> level) {
        List<String> parents = new ArrayList<>();
        for (int i = 0; i < level.size(); i += 2) {
            parents.add(Hashes.sha3(level.get(i) + level.get(Math.min(i + 1, level.size() - 1))));
        }
        return parents;
    }
}
