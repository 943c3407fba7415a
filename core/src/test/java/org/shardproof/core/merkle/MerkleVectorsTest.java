package org.shardproof.core.merkle;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

class MerkleVectorsTest {
    @Test
    void rootsAndProofsMatch() {
        assertThat(Vectors.read("merkle.json").get("cases")).hasSize(17).allSatisfy(vector -> {
            StoredShard shard = new StoredShard(Shards.fileOf(vector));

            assertThat(Hashes.hex(Hashes.sha256(shard.bytes)))
                    .isEqualTo(vector.get("sha256").asText());
            assertThat(shard.hashed.roots().fixedMerkleRoot().hex())
                    .isEqualTo(vector.get("fixed_merkle_root").asText());
            assertThat(shard.hashed.roots().validationRoot().hex())
                    .isEqualTo(vector.get("validation_root").asText(""));
            assertThat(vector.get("fixed_proofs")).isNotEmpty().allSatisfy(proof -> checkFixed(shard, proof));
            assertThat(vector.get("download_proofs")).allSatisfy(proof -> checkDownload(shard, proof));
        });
    }

    private static void checkFixed(StoredShard shard, JsonNode expected) {
        FixedTree tree = shard.hashed.fixedTree();
        int leaf = expected.get("leaf_index").asInt();
        byte[] data = Shards.leaf(shard.bytes, leaf);

        assertThat(FixedTree.leafLength(shard.bytes.length, leaf))
                .isEqualTo(expected.get("leaf_length").asLong());
        assertThat(Hashes.hex(tree.leafHashes().get(leaf)))
                .isEqualTo(expected.get("leaf_hash").asText());
        if (expected.has("leaf_hex")) {
            assertThat(Hashes.hex(data)).isEqualTo(expected.get("leaf_hex").asText());
        }
        assertThat(tree.proof(leaf)).containsExactlyElementsOf(hashes(expected.get("proof")));
        assertThat(FixedTree.proves(tree.root(), leaf, data, hashes(expected.get("proof"))))
                .isTrue();
    }

    private static void checkDownload(StoredShard shard, JsonNode expected) {
        int first = expected.get("first_block").asInt();
        int count = expected.get("last_block").asInt() - first + 1;
        List<List<byte[]>> levels = expected.get("nodes")
                .valueStream()
                .map(MerkleVectorsTest::hashes)
                .toList();
        Map<String, Object> wire = new HashMap<>(Map.of(
                "Nodes", levels, "Indexes", expected.get("indexes"), "Data", Shards.blocks(shard.bytes, first, count)));

        assertThat(Json.tree(shard.prove(first, count)).equals(Json.tree(wire)))
                .as("blocks %d+%d", first, count)
                .isTrue();

        // Go writes null for a list that nothing was added to.
        wire.put(
                "Nodes",
                levels.isEmpty()
                        ? null
                        : levels.stream()
                                .map(level -> level.isEmpty() ? null : level)
                                .toList());
        wire.put("Indexes", levels.isEmpty() ? null : expected.get("indexes"));
        assertThat(shard.accepts(Json.parse(Json.bytes(wire), RangeProof.class), first, count))
                .isTrue();
    }

    private static List<byte[]> hashes(JsonNode hex) {
        return hex.valueStream().map(hash -> Hashes.unhex(hash.asText())).toList();
    }
}
