package org.shardproof.core;

import static org.shardproof.core.Limits.BLOCK_BYTES;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.ShardContent;

/** Shards and their hashes, made by the product's own code. */
public final class Shards {
    private Shards() {}

    /** The shard that a vector names by {@code label, size, data, parity, shard}. */
    public static byte[] named(JsonNode entry) {
        Layout layout =
                new Layout(entry.get("data").asInt(), entry.get("parity").asInt());
        byte[] file = fileOf(entry);
        byte[][] shards = new byte[layout.slots()][(int) layout.shardSize(file.length)];
        for (int at = 0; at < shards[0].length; at += BLOCK_BYTES) {
            int piece = Math.min(BLOCK_BYTES, shards[0].length - at);
            for (int slot = 0; slot < layout.data(); slot++) {
                int from = Math.min(file.length, at * layout.data() + slot * piece);
                System.arraycopy(file, from, shards[slot], at, Math.min(piece, file.length - from));
            }
        }
        ReedSolomon.of(layout).encode(shards, 0, shards[0].length);
        return shards[entry.get("shard").asInt()];
    }

    public static byte[] fileOf(JsonNode entry) {
        return Vectors.stream(entry.get("label").asText(), entry.get("size").asInt());
    }

    public static ShardHasher.Result hash(byte[] shard) {
        ShardHasher hasher = new ShardHasher();
        hasher.update(shard, 0, shard.length);
        return hasher.finish();
    }

    public static ShardContent content(byte[] shard, long fileSize, Hash fileHash) {
        ShardRoots roots = hash(shard).roots();
        return new ShardContent(
                shard.length, roots.validationRoot(), roots.fixedMerkleRoot(), fileSize, fileHash, BLOCK_BYTES);
    }

    /** A leaf of the fixed tree. */
    public static byte[] leaf(byte[] shard, int leaf) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (int at = leaf * FixedTree.STRIPE_BYTES; at < shard.length; at += BLOCK_BYTES) {
            bytes.write(shard, at, Math.min(FixedTree.STRIPE_BYTES, shard.length - at));
        }
        return bytes.toByteArray();
    }

    public static byte[] blocks(byte[] shard, int first, int count) {
        return Arrays.copyOfRange(shard, first * BLOCK_BYTES, Math.min(shard.length, (first + count) * BLOCK_BYTES));
    }

    public static Hash md5(byte[] bytes) {
        try {
            return Hash.of(MessageDigest.getInstance("MD5").digest(bytes));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
