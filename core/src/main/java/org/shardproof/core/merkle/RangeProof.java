package org.shardproof.core.merkle;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/**
 * Consecutive blocks of a shard with the hashes that tie them to its validation root: for each level, the neighbours
 * of the range and their sides (0 left, 1 right). This is the body of a verified download, as JSON or {@link #packed}. */
public record RangeProof(
        @JsonProperty("Nodes") @JsonSetter(nulls = Nulls.AS_EMPTY, contentNulls = Nulls.AS_EMPTY)
        List<List<byte[]>> nodes,

        @JsonProperty("Indexes") List<List<Integer>> indexes,
        @JsonProperty("Data") byte[] data) {

    public static final String PACKED_TYPE = "application/vnd.shardproof.blocks";

    private static final int INTERLEAVE_BYTES = 128;

    /** Gives a stored node of the validation tree. */
    public interface NodeSource {
        byte[] node(int level, long index);
    }

    public static RangeProof of(byte[] data, long firstBlock, long shardSize, NodeSource source) {
        List<List<byte[]>> nodes = new ArrayList<>();
        List<List<Integer>> indexes = new ArrayList<>();
        long first = firstBlock;
        long last = firstBlock + Limits.blocks(data.length) - 1;
        long width = Limits.blocks(shardSize);
        for (int level = 0; first > 0 || last < width - 1; level++) {
            List<byte[]> hashes = new ArrayList<>();
            List<Integer> sides = new ArrayList<>();
            if (first % 2 == 1) {
                hashes.add(source.node(level, first - 1));
                sides.add(0);
            }
            if (last % 2 == 0 && last < width - 1) {
                hashes.add(source.node(level, last + 1));
                sides.add(1);
            }
            nodes.add(hashes);
            indexes.add(sides);
            first /= 2;
            last /= 2;
            width = (width + 1) / 2;
        }
        return new RangeProof(nodes, indexes, data);
    }

    /** In two parts: the length of a proof without data, in four bytes, with that proof as JSON; and the data as it is. */
    public List<byte[]> packed() {
        byte[] hashes = Json.bytes(new RangeProof(nodes, indexes, new byte[0]));
        return List.of(
                ByteBuffer.allocate(Integer.BYTES + hashes.length)
                        .putInt(hashes.length)
                        .put(hashes)
                        .array(),
                data);
    }

    /** Reads either form. The packed one starts with a zero, which JSON cannot. */
    public static RangeProof parse(byte[] body) {
        if (body.length < Integer.BYTES || body[0] != 0) {
            return Json.parse(body, RangeProof.class);
        }
        int end = Integer.BYTES + ByteBuffer.wrap(body).getInt();
        ShardproofException.require(end <= body.length, ErrorCode.INVALID_PARAMETERS, "the blocks' proof is cut short");
        RangeProof hashes = Json.parse(Arrays.copyOfRange(body, Integer.BYTES, end), RangeProof.class);
        return new RangeProof(hashes.nodes(), hashes.indexes(), Arrays.copyOfRange(body, end, body.length));
    }

    /** The same for a body in two parts. If they are those of {@link #packed}, the second becomes the data as it is. */
    public static RangeProof parse(byte[] start, byte[] end) {
        if (start.length >= Integer.BYTES
                && start[0] == 0
                && ByteBuffer.wrap(start).getInt() == start.length - Integer.BYTES) {
            RangeProof hashes = parse(start);
            return new RangeProof(hashes.nodes(), hashes.indexes(), end);
        }
        return parse(
                end.length == 0
                        ? start
                        : ByteBuffer.allocate(start.length + end.length)
                                .put(start)
                                .put(end)
                                .array());
    }

    /** How many bytes those blocks of a shard have. It is not positive for blocks past its end. */
    public static long length(long shardSize, long firstBlock, int blocks) {
        return Math.min((long) blocks * Limits.BLOCK_BYTES, shardSize - firstBlock * Limits.BLOCK_BYTES);
    }

    /** Whether the data is exactly the blocks asked for. Sides follow from the position; the sender's are ignored. */
    public boolean proves(Hash validationRoot, long shardSize, long firstBlock, int blocks) {
        long expected = length(shardSize, firstBlock, blocks);
        if (firstBlock < 0 || firstBlock >= Limits.blocks(shardSize) || expected <= 0 || data.length != expected) {
            return false;
        }
        List<byte[]> row = blockHashes();
        long first = firstBlock;
        long width = Limits.blocks(shardSize);
        for (int level = 0; width > 1; level++) {
            long last = first + row.size() - 1;
            int left = (int) (first % 2);
            int right = last % 2 == 0 && last < width - 1 ? 1 : 0;
            List<byte[]> given = level < nodes.size() ? nodes.get(level) : List.of();
            if (given.size() != left + right || !given.stream().allMatch(FixedTree::isHash)) {
                return false;
            }
            row.addAll(0, given.subList(0, left));
            row.addAll(given.subList(left, left + right));
            row = FixedTree.parents(row);
            first /= 2;
            width = (width + 1) / 2;
        }
        return Hash.of(row.get(0)).equals(validationRoot);
    }

    private List<byte[]> blockHashes() {
        MessageDigest first = Hashes.newSha256();
        MessageDigest second = Hashes.newSha256();
        List<byte[]> hashes = new ArrayList<>();
        int at = 0;
        for (; data.length - at >= 2 * Limits.BLOCK_BYTES; at += 2 * Limits.BLOCK_BYTES) {
            updateInterleaved(first, second, at);
            hashes.add(first.digest());
            hashes.add(second.digest());
        }
        for (; at < data.length; at += Limits.BLOCK_BYTES) {
            first.update(data, at, Math.min(Limits.BLOCK_BYTES, data.length - at));
            hashes.add(first.digest());
        }
        return hashes;
    }

    /** Two neighbouring blocks, which the processor then hashes at once, as it does a {@link ShardHasher}'s two trees. */
    private void updateInterleaved(MessageDigest first, MessageDigest second, int from) {
        for (int at = from; at < from + Limits.BLOCK_BYTES; at += INTERLEAVE_BYTES) {
            first.update(data, at, INTERLEAVE_BYTES);
            second.update(data, at + Limits.BLOCK_BYTES, INTERLEAVE_BYTES);
        }
    }
}
