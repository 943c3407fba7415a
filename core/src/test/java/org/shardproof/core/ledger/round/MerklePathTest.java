package org.shardproof.core.ledger.round;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

class MerklePathTest {
    @Test
    void aParentHashesItsChildrensHexAndAnUnpairedHashIsDoubled() {
        assertThat(MerklePath.root(List.of(new Hash("a")))).isEqualTo(Hashes.sha3("aa"));
        assertThat(MerklePath.root(List.of(new Hash("a"), new Hash("b"), new Hash("c"))))
                .isEqualTo(Hashes.sha3(Hashes.sha3("ab").hex() + Hashes.sha3("cc")));
    }

    @Test
    void everyLeafAndNoOtherLeadsToTheRoot() {
        for (int size = 1; size <= 18; size++) {
            List<Hash> hashes = IntStream.range(0, size)
                    .mapToObj(i -> Hashes.sha3("leaf " + i))
                    .toList();
            for (int i = 0; i < size; i++) {
                MerklePath path = MerklePath.of(hashes, i);
                assertThat(path.rootFrom(hashes.get(i)))
                        .isEqualTo(MerklePath.root(hashes))
                        .isNotEqualTo(path.rootFrom(Hashes.sha3("other")));
            }
        }
    }
}
