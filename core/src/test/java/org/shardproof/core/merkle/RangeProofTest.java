package org.shardproof.core.merkle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.core.Limits.BLOCK_BYTES;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

class RangeProofTest {
    @Property(seed = "1", tries = 60)
    void aRangeIsProvedAndAnyChangeIsNoticed(@ForAll @IntRange(min = 1, max = 13) int blocks, @ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = new byte[blocks * BLOCK_BYTES - (random.nextBoolean() ? 0 : random.nextInt(BLOCK_BYTES))];
        random.nextBytes(bytes);
        StoredShard shard = new StoredShard(bytes);
        int first = random.nextInt(blocks);
        int count = 1 + random.nextInt(Math.min(4, blocks - first));
        RangeProof sent = shard.prove(first, count);
        RangeProof proof = RangeProof.parse(random.nextBoolean() ? packed(sent) : Json.bytes(sent));

        assertThat(shard.accepts(proof, first, count)).isTrue();
        assertThat(shard.accepts(proof, first + 1, count)).isFalse();
        assertThat(shard.accepts(proof, first - 1, count)).isFalse();
        assertThat(shard.accepts(proof, first, count - 1)).isFalse();
        assertThat(shard.accepts(proof, first, count + 1))
                .as("a request may run past the end")
                .isEqualTo(first + count == blocks);
        List<byte[]> parts = new ArrayList<>(List.of(proof.data()));
        proof.nodes().forEach(parts::addAll);
        for (byte[] part : parts) {
            int at = random.nextInt(part.length);
            part[at] ^= 1;
            assertThat(shard.accepts(proof, first, count)).isFalse();
            part[at] ^= 1;
        }
        for (List<byte[]> level :
                proof.nodes().stream().filter(hashes -> !hashes.isEmpty()).toList()) {
            byte[] dropped = level.remove(0);
            assertThat(shard.accepts(proof, first, count)).isFalse();
            level.add(0, dropped);
        }
    }

    @Test
    void twoStoredHashesCannotStandInForABlock() {
        StoredShard shard = new StoredShard(Vectors.stream("two blocks", BLOCK_BYTES + 64));
        byte[] children = Hashes.unhex(Hashes.hex(Hashes.sha256(Shards.blocks(shard.bytes, 0, 1)))
                + Hashes.hex(Hashes.sha256(Shards.blocks(shard.bytes, 1, 1))));

        assertThat(Hash.of(Hashes.sha256(children)))
                .isEqualTo(shard.hashed.roots().validationRoot());
        assertThat(shard.accepts(new RangeProof(List.of(), List.of(), children), 1, 1))
                .isFalse();
    }

    @Test
    void aBlockNumberThatOverflowsToZeroIsNotBlockZero() {
        StoredShard shard = new StoredShard(new byte[10]);

        assertThat(shard.accepts(shard.prove(0, 1), 1L << 48, 1)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "[null]", "[[null]]", "[[\"\"]]", "[[\"AAAA\"]]"})
    void missingOrShortHashesProveNothing(String nodes) {
        StoredShard shard = new StoredShard(new byte[BLOCK_BYTES + 1]);
        RangeProof proof = Json.parse("{\"Nodes\":" + nodes + ",\"Data\":\"AA==\"}", RangeProof.class);

        assertThat(shard.accepts(proof, 1, 1)).isFalse();
    }

    @Test
    void thePackedFormAddsLittleToItsDataAndIsRefusedWhenItsHashesAreCut() {
        byte[] packed = packed(new StoredShard(new byte[5 * BLOCK_BYTES]).prove(1, 2));

        assertThat(packed.length).isLessThan(2 * BLOCK_BYTES + 500);
        assertThatThrownBy(() -> RangeProof.parse(Arrays.copyOf(packed, 20))).hasMessageContaining("cut short");
    }

    @Test
    void aBodyThatWasSplitAnywhereIsTheSameProof() {
        byte[] data = {0, 1, 2, 3, 4};
        RangeProof proof = new RangeProof(List.of(List.of(new byte[32])), List.of(List.of(1)), data);

        for (byte[] body : List.of(packed(proof), Json.bytes(proof))) {
            for (int cut = 0; cut <= body.length; cut++) {
                RangeProof read =
                        RangeProof.parse(Arrays.copyOf(body, cut), Arrays.copyOfRange(body, cut, body.length));
                assertThat(Json.text(read)).as("cut at %d", cut).isEqualTo(Json.text(proof));
            }
        }
        assertThat(RangeProof.parse(proof.packed().get(0), data).data()).isSameAs(data);
    }

    private static byte[] packed(RangeProof proof) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        proof.packed().forEach(all::writeBytes);
        return all.toByteArray();
    }
}
