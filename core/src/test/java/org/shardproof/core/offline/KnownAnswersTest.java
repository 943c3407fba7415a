package org.shardproof.core.offline;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.Vectors;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

class KnownAnswersTest {
    private static final long GREENFIELD_SEGMENT = 16_777_216;

    @TempDir
    Path temp;

    @Test
    void theDefaultSegmentSizeGivesTheShardsAndRootsOfZus() throws IOException {
        JsonNode cases = Vectors.read("erasure.json").get("cases");
        assertThat(cases).hasSize(40);
        for (JsonNode vector : cases) {
            Layout layout =
                    new Layout(vector.get("data").asInt(), vector.get("parity").asInt());
            int size = vector.get("size").asInt();
            Path file = Files.write(
                    temp.resolve("in"), Vectors.stream(vector.get("label").asText(), size));
            Path dir = temp.resolve(layout + "-" + size);

            JsonNode printed =
                    Json.tree(OfflineEncoder.encode(file, layout, OfflineEncoder.defaultSegmentSize(layout), dir));

            assertThat(layout.shardSize(size))
                    .isEqualTo(vector.get("shard_size").asLong());
            for (int slot = 0; slot < layout.slots(); slot++) {
                JsonNode expected = vector.get("shards").get(slot);
                assertThat(Hashes.hex(Hashes.sha256(Files.readAllBytes(dir.resolve(slot + ".shard")))))
                        .as("%s slot %d", dir, slot)
                        .isEqualTo(expected.get("sha256").asText());
                for (String field : List.of("length", "fixed_merkle_root", "validation_root")) {
                    assertThat(printed.get("shards").get(slot).get(field).asText())
                            .as("%s slot %d %s", dir, slot, field)
                            .isEqualTo(expected.get(field).asText());
                }
            }
        }
    }

    /** The input and the roots are those of greenfield-common's hash test. */
    @Test
    void segmentsOf16MibGiveTheIntegrityRootsOfGreenfield() throws IOException {
        Path file = temp.resolve("in");
        String digits = String.join(",", Collections.nCopies(9, "1234567890"));
        try (Writer out = Files.newBufferedWriter(file)) {
            for (int i = 0; i < 1 << 20; i++) {
                String number = Integer.toString(i);
                out.write("[" + "0".repeat(Math.max(0, 5 - number.length())) + number + "] " + digits + "\n");
            }
        }
        assertThat(file).hasSize(113_194_784);

        EncodeResult encoding = OfflineEncoder.encode(file, Layout.DEFAULT, GREENFIELD_SEGMENT, temp.resolve("out"));

        assertThat(Stream.concat(
                                Stream.of(encoding.integrityRoot()),
                                encoding.shards().stream().map(EncodeResult.Shard::integrityRoot))
                        .map(root -> Base64.getEncoder().encodeToString(root.bytes())))
                .containsExactly(
                        "6YA/kt2H0pS6+/tyR20LCqqeWmNCelS4wQcEUIhnAko=",
                        "C00Wks+pfo6NBQkG8iRGN5M0EtTvUAwMyaQ8+RsG4rA=",
                        "Z5AW9CvNIsDo9jtxeQysSpn2ayNml3Kr4ksm/2WUu8s=",
                        "dMlsKDw2dGRUygEgkyHJvOHYn9jVtycpUb7zvIGvEEk=",
                        "v7vNLlbIg+27zFAOYfT2UDkoAId53Z1gDkcTA7VWT5A=",
                        "1b7QsyQ8QT+7UoMU7K1SRhKOfIylogIfrSFsKJUfi4U=",
                        "/7A2gwAnaJ5jFuK6sbov6iFAkhfOga4wdAK/NlCuJBo=");
    }

    @Test
    void aShortSegmentIsPaddedInItsPiecesButHashedBare() throws IOException {
        byte[] hello = "hello".getBytes(US_ASCII);
        Path dir = temp.resolve("out");

        EncodeResult encoding =
                OfflineEncoder.encode(Files.write(temp.resolve("in"), hello), Layout.DEFAULT, GREENFIELD_SEGMENT, dir);

        List<String> pieces = new ArrayList<>();
        for (int slot = 0; slot < 6; slot++) {
            pieces.add(Hashes.hex(Files.readAllBytes(dir.resolve(slot + ".shard"))));
        }
        assertThat(pieces).containsExactly("6865", "6c6c", "6f00", "0000", "15da", "76e5");
        assertThat(encoding.integrityRoot()).isEqualTo(Hash.of(Hashes.sha256(Hashes.sha256(hello))));
        JsonNode printed = Json.tree(encoding);
        assertThat(printed.fieldNames()).toIterable().containsExactly("integrity_root", "shards");
        assertThat(printed.at("/shards/0").fieldNames())
                .toIterable()
                .containsExactly("length", "fixed_merkle_root", "validation_root", "integrity_root");
    }
}
