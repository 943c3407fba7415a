package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.fuzz.Fuzzing.message;
import static org.shardproof.fuzz.Fuzzing.unlessRefused;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.BeforeAll;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.io.Json;

class ProofFuzzTest {
    private static SavedProof honest;

    @BeforeAll
    static void readHonestCase() throws IOException {
        try (InputStream in = ProofFuzzTest.class.getResourceAsStream("ProofFuzzTestInputs/savedProof/honest")) {
            honest = Json.parse(in.readAllBytes(), SavedProof.class);
        }
        assertThat(honest.verify().passed()).isTrue();
    }

    /** The challenge is part of the input too. */
    @FuzzTest
    void savedProof(byte[] input) {
        message(input, SavedProof.class).ifPresent(saved -> unlessRefused(saved::verify));
    }

    /** Whatever passes, as a stream or whole, holds the bytes that were asked for. */
    @FuzzTest
    void streamedProof(byte[] input) {
        PublicKey owner = new PublicKey(honest.allocation().ownerPublicKey());
        boolean streamed = unlessRefused(() -> ProofVerifier.verify(
                        honest.challenge(), owner, new ProofInput(new ByteArrayInputStream(input))))
                .filter(Verdict::passed)
                .isPresent();
        message(input, ProofRequest.class).ifPresent(request -> {
            boolean whole = unlessRefused(() -> ProofVerifier.verify(honest.challenge(), owner, request))
                    .filter(Verdict::passed)
                    .isPresent();
            if (streamed || whole) {
                assertThat(Json.text(request.challengeProof()))
                        .isEqualTo(Json.text(honest.request().challengeProof()));
            }
        });
    }
}
