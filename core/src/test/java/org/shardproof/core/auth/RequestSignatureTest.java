package org.shardproof.core.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.BLOBBER;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Parties.STRANGER;

import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestSignatureTest {
    private static final RequestSignature SIGNED = new RequestSignature(
                    "POST",
                    "/v1/dir/tx",
                    BLOBBER,
                    RequestSignature.digestOf(Map.of("path", "/a")).hex(),
                    1000,
                    "nonce",
                    "")
            .signedBy(OWNER);

    @ParameterizedTest
    @ValueSource(strings = {"method", "route", "recipient_id", "parameters", "time", "nonce", "signature"})
    void everyFieldIsCovered(String field) {
        assertThat(OWNER.publicKey().signed(SIGNED)).isTrue();
        assertThat(OWNER.publicKey().signed(with(SIGNED, "/" + field, "7"))).isFalse();
    }

    @Test
    void anotherKeyDidNotSignIt() {
        assertThat(STRANGER.publicKey().signed(SIGNED)).isFalse();
    }

    @Test
    void theOrderOfParametersDoesNotMatter() {
        Map<String, String> ascending = new TreeMap<>(Map.of("a", "1", "b", "2"));
        Map<String, String> descending = new TreeMap<>(Comparator.reverseOrder());
        descending.putAll(ascending);

        assertThat(RequestSignature.digestOf(descending)).isEqualTo(RequestSignature.digestOf(ascending));
    }

    @Test
    void noTextPassesForAnotherParameter() {
        Stream<Map<String, String>> alike = Stream.of(
                Map.of(),
                Map.of("", ""),
                Map.of("a", "1", "b", "2"),
                Map.of("a", "2", "b", "1"),
                Map.of("a", "1&b=2"),
                Map.of("a", "1:b:2"),
                Map.of("a", "1b2"),
                Map.of("a1", "b2"));

        assertThat(alike.map(RequestSignature::digestOf)).doesNotHaveDuplicates();
    }
}
