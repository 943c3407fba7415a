package org.shardproof.core.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.edited;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.milagro.amcl.BN254.ECP;
import org.apache.milagro.amcl.BN254.ECP2;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hashes;

/** The vectors that only bls0chain has: the curve, the points behind the encodings, and the long form. */
class BlsVectorsTest {
    private final JsonNode vectors = Vectors.read("signatures.json").get("bls0chain");

    @Test
    void theCurveMatches() {
        JsonNode generator = vectors.at("/curve/g2_generator");

        assertThat(Bn254.P).hasToString(vectors.at("/curve/p_decimal").asText());
        assertThat(Bn254.R).hasToString(vectors.at("/curve/r_decimal").asText());
        assertThat(BlsEncoding.encode(Bn254.generator()))
                .isEqualTo(generator.get("encoded").asText());
        assertPoint(Bn254.generator(), generator);
    }

    @Test
    void messagesMapToTheSamePoints() {
        assertThat(vectors.get("keys")
                        .valueStream()
                        .flatMap(key -> key.get("messages").valueStream()))
                .hasSize(40)
                .allSatisfy(vector -> {
                    ECP point =
                            Bn254.hashToG1(Hashes.unhex(vector.get("message").asText()));
                    assertThat(Bn254.coordinate(point.getX())).isEqualTo(number(vector.at("/hash_point/x")));
                    assertThat(Bn254.coordinate(point.getY())).isEqualTo(number(vector.at("/hash_point/y")));
                });
    }

    @Test
    void bothFormsOfAKeyAreOneKey(@TempDir Path directory) throws IOException {
        assertThat(vectors.get("keys")).hasSize(4);
        for (JsonNode key : vectors.get("keys")) {
            String compressed = key.at("/wallet/client_key").asText();
            String longForm = key.get("public_key_long_form").asText();
            Path file = Files.writeString(
                    directory.resolve("wallet.json"),
                    edited(key.get("wallet"), "/client_key", longForm).toString());

            assertPoint(BlsEncoding.decodeKey(compressed), key.get("public_point"));
            assertPoint(BlsEncoding.decodeKey(longForm), key.get("public_point"));
            assertThat(new PublicKey(longForm).hex()).isEqualTo(compressed);
            assertThat(new PublicKey(longForm).id())
                    .isEqualTo(key.at("/wallet/client_id").asText());
            assertThat(WalletFile.read(file).publicKey().hex()).isEqualTo(compressed);
        }
    }

    private static void assertPoint(ECP2 point, JsonNode expected) {
        assertThat(Stream.of(
                                point.getX().getA(),
                                point.getX().getB(),
                                point.getY().getA(),
                                point.getY().getB())
                        .map(Bn254::coordinate))
                .containsExactlyElementsOf(Stream.of("x0", "x1", "y0", "y1")
                        .map(name -> number(expected.get(name)))
                        .toList());
    }

    private static BigInteger number(JsonNode hex) {
        return new BigInteger(hex.asText(), 16);
    }
}
