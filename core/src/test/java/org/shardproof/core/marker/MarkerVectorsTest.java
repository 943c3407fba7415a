package org.shardproof.core.marker;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.core.Vectors;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.Json;
import org.shardproof.core.proof.ValidationTicket;

@ParameterizedClass
@EnumSource(Scheme.class)
class MarkerVectorsTest {
    private final Scheme scheme;
    private final JsonNode vectors;
    private final Wallet owner;

    MarkerVectorsTest(Scheme scheme) {
        this.scheme = scheme;
        this.vectors = Vectors.read("markers.json").get(scheme.wire());
        this.owner = wallet("owner");
    }

    @Test
    void writeChainsAreSignedAgainToTheSameBytes() {
        assertThat(vectors.get("write_chains")).hasSize(2).allSatisfy(vector -> {
            List<WriteMarker> chain = new ArrayList<>();
            WriteMarker previous = null;
            for (JsonNode entry : vector.get("markers")) {
                WriteMarker marker = check(entry, "marker", WriteMarker.class, owner);
                WriteMarker.Tree tree =
                        new WriteMarker.Tree(marker.allocationRoot(), marker.fileMetaRoot(), marker.chainSize());
                WriteMarker made = marker.isRollback()
                        ? previous.rollback(marker.fileMetaRoot(), owner)
                        : WriteMarker.next(
                                previous, marker.allocationId(), marker.blobberId(), tree, marker.timestamp(), owner);
                chain.add(marker);

                assertThat(made).isEqualTo(marker);
                MarkerChain.checkFollows(previous, marker);
                assertThat(marker.isFrom(owner.publicKey(), marker.allocationId(), marker.blobberId()))
                        .isTrue();
                assertThat(MarkerChain.signedTotal(chain)).hasValue(marker.chainSize());
                previous = marker;
            }
        });
    }

    @Test
    void theMarkerWithoutChainFieldsMatches() {
        WriteMarker marker = check(vectors.get("legacy_write_marker"), "marker", WriteMarker.class, owner);

        MarkerChain.checkFollows(null, marker);
        assertThat(marker.isChained()).isFalse();
        assertThat(MarkerChain.signedTotal(List.of(marker))).hasValue(50_000);
    }

    @Test
    void ticketsAndReadMarkersMatch() {
        assertThat(vectors.get("auth_tickets"))
                .hasSize(2)
                .allSatisfy(entry -> check(entry, "ticket", AuthTicket.class, owner));
        assertThat(vectors.get("read_markers"))
                .hasSize(2)
                .allSatisfy(entry -> check(entry, "marker", ReadMarker.class, wallet("reader")));
        assertThat(vectors.get("validation_tickets"))
                .hasSize(2)
                .allSatisfy(entry -> check(entry, "ticket", ValidationTicket.class, wallet("validator")));
    }

    private static <T extends Signed> T check(JsonNode entry, String field, Class<T> type, Wallet signer) {
        T message = Json.parse(entry.get(field), type);
        assertThat(message.signedText()).isEqualTo(entry.get("hash_data").asText());
        assertThat(message.digest().hex()).isEqualTo(entry.get("hash").asText());
        assertThat(signer.sign(message.digest())).isEqualTo(message.signature());
        assertThat(signer.publicKey().signed(message)).isTrue();
        return message;
    }

    private Wallet wallet(String name) {
        return Vectors.read("signatures.json")
                .get(scheme.wire())
                .get("keys")
                .valueStream()
                .filter(key -> key.get("name").asText().equals(name))
                .map(key -> Wallet.fromMnemonic(key.at("/wallet/mnemonics").asText(), scheme))
                .findFirst()
                .orElseThrow();
    }
}
