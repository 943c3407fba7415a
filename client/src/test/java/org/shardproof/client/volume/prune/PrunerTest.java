package org.shardproof.client.volume.prune;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.shardproof.client.volume.format.Entry;

class PrunerTest {
    @Test
    void allPrunesTogetherReadEachVersionABoundedNumberOfTimes() {
        int versions = 3_000_000;
        long reads = 0;
        for (long kept = 1; kept <= versions; kept++) {
            long step = Pruner.versionsPerPrune(kept, Entry.EMPTY_DIRECTORY);
            reads += kept % step == step - 1 ? kept : 0;
        }

        assertThat(reads / versions).isBetween(1L, 32L);
    }
}
