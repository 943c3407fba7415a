package org.shardproof.core.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381Serialization;
import org.bouncycastle.math.ec.ECPoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

class VoteKeyTest {
    private static final Hash DIGEST = Hashes.sha3("vote");

    private final Wallet wallet = Wallet.generate(new Random(1));
    private final VoteKey key = new VoteKey(wallet);
    private final VoteKey other = new VoteKey(Wallet.generate(Scheme.BLS0CHAIN, new Random(2)));

    private static ECPoint point(VoteKey key) {
        return BLS12_381Serialization.decompressG1(Hashes.unhex(key.claim().key()), BLS12_381G1.createCurve());
    }

    @Test
    void anAggregateHoldsForExactlyItsSignersAndItsMessage() {
        List<String> keys = List.of(key.claim().key(), other.claim().key());
        String aggregate = VoteKey.aggregate(List.of(key.sign(DIGEST), other.sign(DIGEST)));

        assertThat(VoteKey.verifies(keys, DIGEST, aggregate)).isTrue();
        assertThat(VoteKey.verifies(keys, Hashes.sha3("another"), aggregate)).isFalse();
        assertThat(VoteKey.verifies(keys.subList(0, 1), DIGEST, aggregate)).isFalse();
        assertThat(new VoteKey(wallet).claim()).isEqualTo(key.claim());
    }

    @Test
    void aKeyMadeToCancelAnotherOutHasNoProof() {
        String rogue = Hashes.hex(BLS12_381Serialization.compressG1(point(key).subtract(point(other))));

        assertThat(VoteKey.verifies(List.of(rogue, other.claim().key()), DIGEST, key.sign(DIGEST)))
                .as("it would sign for both")
                .isTrue();
        assertThat(new VoteKey.Claim(rogue, key.claim().proof(), key.claim().binding())
                        .holdsFor(new NodeId(wallet.id())))
                .isFalse();
    }

    @Test
    void aClaimHoldsOnlyForItsOwnNode() {
        assertThat(key.claim().holdsFor(new NodeId(wallet.id()))).isTrue();
        assertThat(key.claim().holdsFor(new NodeId(Hashes.sha3("another node").hex())))
                .as("once it is remembered")
                .isFalse();
        assertThat(other.claim().holdsFor(new NodeId(wallet.id()))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "zz", "00", "ff", "c0", "80"})
    void whatIsNoPointOrThePointAtInfinityIsRefused(String first) {
        String badKey = first + "00".repeat(47);
        String badSignature = first + "00".repeat(95);

        assertThat(new VoteKey.Claim(badKey, badSignature, badSignature).holdsFor(new NodeId(wallet.id())))
                .isFalse();
        assertThat(VoteKey.verifies(List.of(key.claim().key()), DIGEST, badSignature))
                .isFalse();
    }
}
