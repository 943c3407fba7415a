package org.shardproof.core.proof;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Parties.ALLOCATION;
import static org.shardproof.core.Parties.BLOBBER;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.JsonEdits;
import org.shardproof.core.Limits;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

class StreamedProofTest {
    /** Makes a body long enough to be judged as it arrives. */
    private static final String PADDING =
            "\"challenge_proof\":{\"data\":\"" + "A".repeat(IncomingProof.HEAD_BYTES) + "\"}";

    private final HeldSlot slot = new HeldSlot();

    @TempDir
    private Path spool;

    @Test
    void aDraftIsTheSameMessageAsTheRecords() {
        slot.mkdir("/a/b").put("/a/empty", 0);
        assertDraftMatches(slot.answer(1));

        List<String> paths = List.of("/0", "/a/b/\"quoted\"", "/a/b/😀", "/a/z", "/z");
        paths.forEach(path -> slot.put(path, 70_001));
        paths.forEach(path -> assertDraftMatches(slot.answerFor(path)));
        assertThat(spool).isEmptyDirectory();
    }

    @Test
    void theLongestPathPassesWithEveryCharacterEscaped() {
        slot.put(("/" + "\u0001".repeat(Limits.NAME_BYTES)).repeat(16), 100)
                .answer(1)
                .assertPasses();
    }

    @Test
    void aFullDirectoryPassesAndLeavesNoFile() throws IOException {
        ShardContent content = Shards.content(new byte[100], 400, Hashes.sha3("file"));
        List<Ref> files = IntStream.range(0, Limits.DIRECTORY_ENTRIES)
                .mapToObj(i -> Ref.file(
                        ALLOCATION,
                        new RemotePath("/photo-" + (100_000 + i) + ".jpg"),
                        new UUID(0, i).toString(),
                        content))
                .toList();
        Ref root = Ref.directory(ALLOCATION, RemotePath.ROOT, "", files);
        WriteMarker marker = WriteMarker.next(
                null,
                ALLOCATION,
                BLOBBER,
                new WriteMarker.Tree(root.hash(), root.fileMetaHash(), root.size()),
                1,
                OWNER);
        Challenge challenge = new Challenge(
                "id",
                1,
                1,
                ALLOCATION,
                BLOBBER,
                7,
                root.hash(),
                1,
                null,
                List.of(),
                0,
                null,
                "",
                "",
                Hash.NONE,
                Hash.NONE,
                false);
        List<ProofRequest.KeyedMarker> markers =
                List.of(new ProofRequest.KeyedMarker(marker, OWNER.publicKey().hex()));

        try (ProofDraft draft = ProofDraft.of(challenge, markers, root, directory -> files, spool);
                ProofBody body = draft.finish((leaf, out) -> {
                    out.write(Shards.leaf(new byte[100], leaf));
                    return Shards.hash(new byte[100]).fixedTree().proof(leaf);
                });
                InputStream in = body.content().open()) {
            assertThat(body.content().file()).isPresent();
            assertThat(new IncomingProof(in, -1).judge(challenge, OWNER.publicKey(), body.hash()))
                    .isEqualTo(Verdict.PASSED);
        }
        assertThat(spool).isEmptyDirectory();
    }

    @Test
    void zusOwnFieldOrderCanBeJudgedAsItArrives() throws IOException {
        try (Stream<Path> files = Files.list(Vectors.directory().resolve("challenges"))) {
            assertThat(files.filter(file -> file.toString().endsWith(".ed25519.json")))
                    .isNotEmpty()
                    .allSatisfy(file -> {
                        SavedProof vector = Json.parse(file, SavedProof.class);
                        byte[] sent =
                                Json.bytes(Json.parse(file, JsonNode.class).get("request"));
                        PublicKey owner = new PublicKey(vector.allocation().ownerPublicKey());

                        assertThat(ProofVerifier.verify(
                                        vector.challenge(), owner, new ProofInput(new ByteArrayInputStream(sent))))
                                .isEqualTo(vector.verify());
                    });
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "object_path":{"path":{"list":[{"list":[{}],"file_id":""}]}}}  | file_id must come before list
            "object_path":{"path":{"list":[null]}}}                        | a listed entry is malformed
            "object_path":{"path":{"size":[]}}}                            | size is malformed
            "object_path":{}}                                              | path is missing
            "write_markers":[{}]}                                          | write_marker is missing
            "write_markers":[                                              | unexpected content
            "challenge_id":"again"}                                        | unexpected content
            "write_markers":[]}{}                                          | more after the proof
            """)
    void aLongBodyThatIsMalformedIsRefused(String ending, String reason) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> judge("{\"challenge_id\":\"id\"," + PADDING + "," + ending))
                .hasMessageContaining(reason);
    }

    @Test
    void aLongBodyMustNameItsChallengeFirstAndHaveALeafInBase64() {
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> judge("{" + PADDING + ",\"challenge_id\":\"id\"}"))
                .hasMessageContaining("must begin with challenge_id");
        assertRefused(
                        ErrorCode.INVALID_PARAMETERS,
                        () -> judge("{\"challenge_id\":\"id\"," + PADDING.replace("A\"", "!\"") + "}"))
                .hasMessageContaining("not base64");
    }

    @Test
    void aFalseListingEarnsAVerdictOnlyUnderItsOwnRequestHash() {
        Answer forged = slot.put("/file", 1).answer(1).set("/object_path/path/list/0/size", 2);
        byte[] body = Json.bytes(JsonEdits.with(forged.request(), "/challenge_proof/data", new byte[1 << 20]));

        assertThat(incoming(body)
                        .judge(forged.challenge(), OWNER.publicKey(), Hashes.sha3(body))
                        .message())
                .contains("/file does not match its hash");
        assertRefused(
                        ErrorCode.INVALID_PARAMETERS,
                        () -> incoming(body).judge(forged.challenge(), OWNER.publicKey(), Hash.NONE))
                .hasMessageContaining("request hash");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "unknown":"                      | x                        | at most 64 KiB
            "object_path":{"root_hash":"     | x                        | at most 64 KiB
            "challenge_proof":{"proof":[     | "AAAA",                  | at most 64 KiB
            "write_markers":[{"client_key":" | x                        | at most 64 KiB
            "object_path":{"path":           | {"file_id":"","list":[   | at most 100 levels
            """)
    void anOversizedPartIsRefusedBeforeMuchIsRead(String start, String repeated, String reason) {
        byte[] body = ("{\"challenge_id\":\"id\"," + start + repeated.repeat(500_000)).getBytes(UTF_8);
        ByteArrayInputStream in = new ByteArrayInputStream(body);
        Challenge challenge = slot.put("/file", 1).answer(1).challenge();

        assertRefused(
                        ErrorCode.LIMIT_EXCEEDED,
                        () -> new IncomingProof(in, -1).judge(challenge, OWNER.publicKey(), Hash.NONE))
                .hasMessageContaining(reason);
        assertThat(body.length - in.available()).isEqualTo(IncomingProof.HEAD_BYTES);
    }

    @Test
    void anOversizedBodyIsRefusedUnread() {
        assertRefused(
                        ErrorCode.LIMIT_EXCEEDED,
                        () -> new IncomingProof(InputStream.nullInputStream(), Limits.STREAMED_PROOF_BYTES + 1))
                .hasMessageContaining("at most 32 GiB");
    }

    private void assertDraftMatches(Answer answer) {
        ProofRequest expected = answer.request();
        ProofRequest.LeafProof proof = expected.challengeProof();
        try (ProofDraft draft = ProofDraft.of(
                        answer.challenge(),
                        expected.writeMarkers(),
                        slot.root(),
                        node -> slot.children(node.path().text()),
                        spool);
                ProofBody body = draft.finish(
                        proof == null
                                ? null
                                : (leaf, out) -> {
                                    out.write(proof.data());
                                    return proof.proof();
                                })) {
            assertThat(Json.parse(body.content().bytes(), JsonNode.class))
                    .isEqualTo(Json.parse(Json.bytes(expected), JsonNode.class));
            assertThat(body.hash()).isEqualTo(Hashes.sha3(body.content().bytes()));
        }
    }

    private Verdict judge(String body) {
        return incoming(body.getBytes(UTF_8))
                .judge(slot.put("/file", 1).answer(1).challenge(), OWNER.publicKey(), Hashes.sha3(body));
    }

    private static IncomingProof incoming(byte[] body) {
        return new IncomingProof(new ByteArrayInputStream(body), body.length);
    }
}
