package org.shardproof.core.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hashes;

class ErasureVectorsTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void parityRowsMatch(boolean vector) {
        assertThat(Vectors.read("erasure.json").get("matrices")).hasSize(4).allSatisfy(matrix -> {
            Layout layout = layoutOf(matrix);
            // Coding the identity matrix leaves the parity rows in the parity shards.
            byte[][] shards = new byte[layout.slots()][HornerCompiler.VECTOR_BYTES];
            for (int i = 0; i < layout.data(); i++) {
                shards[i][i] = 1;
            }
            new ReedSolomon(layout, vector ? KernelTest.VECTOR : KernelTest.PLAIN).encode(shards, 0, shards[0].length);
            Arrays.setAll(shards, slot -> Arrays.copyOf(shards[slot], layout.data()));
            assertThat(hex(shards).subList(layout.data(), layout.slots())).isEqualTo(texts(matrix.get("parity_rows")));
        });
    }

    @Test
    void tinyFilesMatch() {
        assertThat(Vectors.read("erasure.json").get("tiny")).hasSize(4).allSatisfy(tiny -> {
            Layout layout = layoutOf(tiny);
            byte[] file = Hashes.unhex(tiny.get("file_hex").asText());
            int length = (int) layout.shardSize(file.length);
            byte[][] shards = new byte[layout.slots()][length];
            for (int i = 0; i < file.length; i++) {
                shards[i / length][i % length] = file[i];
            }
            ReedSolomon.of(layout).encode(shards, 0, length);
            assertThat(hex(shards)).isEqualTo(texts(tiny.get("shards_hex")));
        });
    }

    private static Layout layoutOf(JsonNode entry) {
        return new Layout(entry.get("data").asInt(), entry.get("parity").asInt());
    }

    private static List<String> hex(byte[][] shards) {
        return Arrays.stream(shards).map(Hashes::hex).toList();
    }

    private static List<String> texts(JsonNode array) {
        return array.valueStream().map(JsonNode::asText).toList();
    }
}
