package org.shardproof.client.objects;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArrayPoolTest {
    private final ArrayPool arrays = new ArrayPool(2);

    @Test
    void anArrayIsUsedAgainOnceAndOnlyAtItsOwnLength() {
        byte[] given = {1, 1};
        arrays.giveBack(new byte[][] {{}, {1}, given});

        assertThat(arrays.take(2)).isSameAs(given);
        assertThat(arrays.take(2)).containsExactly(0, 0);
        assertThat(arrays.take(1)).containsExactly(1);
    }

    /** As with one data slot and a primary, where each window takes one array and gives back one for every slot. */
    @Test
    void whatIsGivenBackDoesNotPileUp() {
        for (int window = 0; window < 100; window++) {
            arrays.take(1);
            arrays.giveBack(new byte[][] {{1}, {1}, {1}});
        }

        assertThat(Stream.generate(() -> arrays.take(1)).limit(300).filter(array -> array[0] == 1))
                .hasSize(2);
    }
}
