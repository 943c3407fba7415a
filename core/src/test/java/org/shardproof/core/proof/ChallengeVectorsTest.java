package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

class ChallengeVectorsTest {
    @ParameterizedTest
    @CsvSource({"ed25519,26", "bls0chain,6"})
    void verdictsAndCodesMatch(String scheme, int cases) throws IOException {
        assertThat(files("challenges", "." + scheme + ".json")).hasSize(cases).allSatisfy(file -> {
            JsonNode expected = Json.parse(file, JsonNode.class).get("expected");
            Verdict verdict = Json.parse(file, SavedProof.class).verify();

            assertThat(verdict.passed())
                    .as(verdict.message())
                    .isEqualTo(expected.get("valid").asBoolean());
            assertThat(verdict.code().wire())
                    .as(verdict.message())
                    .isEqualTo(expected.get("code").asText());
        });
    }

    @ParameterizedTest
    @CsvSource({"ed25519,12", "bls0chain,3"})
    void honestAnswersAreBuiltAgainFromTheSeed(String scheme, int cases) throws IOException {
        List<Path> honest = files("challenges", "." + scheme + ".json").subList(0, cases);
        assertThat(honest).allSatisfy(file -> {
            JsonNode selection = Json.parse(file, JsonNode.class).get("selection");
            SavedProof vector = Json.parse(file, SavedProof.class);
            ObjectPath sent = vector.request().objectPath();
            if (sent == null) {
                assertThat(selection.isNull()).isTrue();
                return;
            }
            ObjectPath made = ObjectPath.select(vector.challenge(), sent.path(), Ref::list);
            assertThat(made.path()).isEqualTo(sent.path());
            assertThat(made.metaData() == null).isEqualTo(selection.isNull());
            if (made.metaData() != null) {
                assertThat(made).isEqualTo(sent);
                checkSelection(vector, made, selection);
            }
        });
    }

    @ParameterizedTest
    @CsvSource({
        "no-blocks,does not match its children",
        "other-root,does not match its hash",
        "short-path,leaf's length",
        "stranger-marker,does not match its children"
    })
    void datalessAnswersAreRefused(String kind, String reason) {
        Verdict verdict = Json.parse(Vectors.read("dataless/" + kind + "-single-file.json"), SavedProof.class)
                .verify();

        assertThat(verdict.passed()).isFalse();
        assertThat(verdict.message()).contains(reason);
    }

    @Test
    void theStrangersMarkerIsRefusedWithASoundListingToo() {
        SavedProof vector = Json.parse(Vectors.read("dataless/stranger-marker-single-file.json"), SavedProof.class);
        Ref emptied = Ref.directory(vector.allocation().id(), RemotePath.ROOT, "", List.of());

        assertThat(with(vector, "/request/object_path/path", emptied).verify().message())
                .contains("not the owner's");
    }

    private static void checkSelection(SavedProof vector, ObjectPath made, JsonNode selection) {
        int leaf = vector.challenge().leaf();
        byte[] shard = Shards.named(selection.get("content"));
        ProofRequest.LeafProof sent = vector.request().challengeProof();

        assertThat(vector.challenge().block(made.path().numOfBlocks()))
                .isEqualTo(selection.get("block_num").asLong());
        assertThat(leaf).isEqualTo(selection.get("leaf_index").asInt());
        assertThat(made.metaData().path().text())
                .isEqualTo(selection.get("path").asText());
        assertThat(Shards.leaf(shard, leaf)).isEqualTo(sent.data());
        assertThat(Shards.hash(shard).fixedTree().proof(leaf)).containsExactlyElementsOf(sent.proof());
    }

    private static List<Path> files(String folder, String ending) throws IOException {
        try (Stream<Path> files = Files.list(Vectors.directory().resolve(folder))) {
            return files.filter(file -> file.toString().endsWith(ending))
                    .sorted()
                    .toList();
        }
    }
}
