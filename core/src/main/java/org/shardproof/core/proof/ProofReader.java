package org.shardproof.core.proof;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.tree.Ref;

/** Boils a {@link ProofRequest} of any size down to the few values that the verdict needs, in one pass. */
final class ProofReader {
    record Summary(
            String challengeId,
            MarkerCheck markers,
            @Nullable Tree tree,
            @Nullable Ref file,
            @Nullable Leaf leaf) {}

    record Tree(Hash rootHash, @Nullable Ref metaData, ListingCheck.Checked root) {}

    record Leaf(int index, long length, Hash hash, List<byte[]> siblings) {}

    private final Challenge challenge;
    private final JsonParser parser;
    private final ProofInput input;

    private ProofReader(Challenge challenge, JsonParser parser, ProofInput input) {
        this.challenge = challenge;
        this.parser = parser;
        this.input = input;
    }

    static Summary read(Challenge challenge, PublicKey owner, ProofInput input) {
        return Json.stream(input, parser -> new ProofReader(challenge, parser, input).request(owner));
    }

    private Summary request(PublicKey owner) throws IOException {
        JsonTokens.expect(parser, JsonToken.START_OBJECT, "the proof");
        String challengeId = "";
        MarkerCheck markers = new MarkerCheck(challenge, owner);
        Tree tree = null;
        Ref file = null;
        Leaf leaf = null;
        while (JsonTokens.nextField(parser)) {
            switch (parser.currentName()) {
                case "challenge_id" -> challengeId = Json.part(parser, String.class);
                case "write_markers" -> markers(markers);
                case "object_path" -> tree = tree();
                case "file" -> file = Json.part(parser, Ref.class);
                case "challenge_proof" -> leaf = leaf();
                default -> parser.skipChildren();
            }
        }
        JsonTokens.require(parser.nextToken() == null, "there is more after the proof");
        return new Summary(challengeId, markers, tree, file, leaf);
    }

    private void markers(MarkerCheck markers) throws IOException {
        JsonTokens.expect(parser, JsonToken.START_ARRAY, "write_markers");
        while (JsonTokens.nextElement(parser)) {
            markers.add(Json.part(parser, ProofRequest.KeyedMarker.class));
            input.nextPart();
        }
    }

    private Tree tree() throws IOException {
        JsonTokens.expect(parser, JsonToken.START_OBJECT, "object_path");
        Hash rootHash = Hash.NONE;
        Ref named = null;
        ListingCheck.Checked root = null;
        while (JsonTokens.nextField(parser)) {
            switch (parser.currentName()) {
                case "root_hash" -> rootHash = new Hash(Json.part(parser, String.class));
                case "meta_data" -> {
                    JsonTokens.require(root == null, "meta_data must come before path");
                    named = Json.part(parser, Ref.class);
                    input.nextPart();
                }
                case "path" ->
                    root = new ListingReader(
                                    parser, input, challenge.allocationId(), named == null ? Hash.NONE : named.hash())
                            .root();
                default -> parser.skipChildren();
            }
        }
        if (root == null) {
            throw JsonTokens.malformed("object_path.path is missing");
        }
        return new Tree(rootHash, named, root);
    }

    private Leaf leaf() throws IOException {
        JsonTokens.expect(parser, JsonToken.START_OBJECT, "challenge_proof");
        int index = 0;
        LeafDigest data = new LeafDigest();
        List<byte[]> siblings = new ArrayList<>();
        while (JsonTokens.nextField(parser)) {
            switch (parser.currentName()) {
                case "leaf_ind" -> index = Json.part(parser, Integer.class);
                case "data" -> {
                    JsonTokens.expect(parser, JsonToken.VALUE_STRING, "challenge_proof.data");
                    decode(data);
                }
                case "proof" -> {
                    JsonTokens.expect(parser, JsonToken.START_ARRAY, "challenge_proof.proof");
                    while (JsonTokens.nextElement(parser)) {
                        siblings.add(Json.part(parser, byte[].class));
                    }
                }
                default -> parser.skipChildren();
            }
        }
        return new Leaf(index, data.length, Hash.of(data.digest.digest()), siblings);
    }

    private void decode(LeafDigest into) throws IOException {
        try {
            parser.readBinaryValue(into);
        } catch (IllegalArgumentException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "invalid JSON: challenge_proof.data is not base64", e);
        }
    }

    private final class LeafDigest extends OutputStream {
        private static final long LEAF_BYTES = Limits.SHARD_BYTES / FixedTree.LEAVES;

        private final MessageDigest digest = Hashes.newSha256();
        private long length;

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int count) {
            length += count;
            ShardproofException.require(
                    length <= LEAF_BYTES, ErrorCode.LIMIT_EXCEEDED, "a leaf is at most " + (LEAF_BYTES >> 20) + " MiB");
            digest.update(bytes, offset, count);
            input.nextPart();
        }
    }
}
