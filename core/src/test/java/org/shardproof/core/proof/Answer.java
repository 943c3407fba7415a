package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.LEDGER;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Parties.STRANGER;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;

/** A challenge and an answer to it, with the changes that a blobber could make to the answer. */
record Answer(Challenge challenge, ProofRequest request) {

    Answer set(String pointer, @Nullable Object value) {
        return new Answer(challenge, with(request, pointer, value));
    }

    /** Each marker goes with the key of the party that it names. */
    Answer markers(WriteMarker... markers) {
        Map<String, String> keys = Stream.of(OWNER, LEDGER, STRANGER)
                .collect(Collectors.toMap(
                        Wallet::id, wallet -> wallet.publicKey().hex()));
        return set(
                "/write_markers",
                Arrays.stream(markers)
                        .map(marker -> new ProofRequest.KeyedMarker(marker, keys.get(marker.clientId())))
                        .toList());
    }

    /** Lists this tree, and names and proves no file. */
    Answer listing(Ref root) {
        return set("/object_path", new ObjectPath(root.hash(), null, root, 0)).set("/challenge_proof", null);
    }

    Verdict verdict() {
        return ProofVerifier.verify(challenge, OWNER.publicKey(), request);
    }

    void assertPasses() {
        assertThat(verdict()).isEqualTo(Verdict.PASSED);
    }

    void assertFails(String reason) {
        Verdict verdict = verdict();
        assertThat(verdict.message()).contains(reason);
        assertThat(verdict.passed()).isFalse();
    }
}
