package org.shardproof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ReplayTest {
    private static final long SEED = 3;

    @Test
    void aSeedGivesTheSameTraceTwice() {
        List<String> first = new ArrayList<>();
        List<String> second = new ArrayList<>();

        Report report = Simulator.shared().run(SEED, Set.of(), first::add);
        Report again = Simulator.shared().run(SEED, Set.of(), second::add);

        assertThat(report.counts()).containsKeys(Count.POWER_CUTS, Count.TORN_WRITES, Count.WRITES_ACKNOWLEDGED);
        assertThat(second).isEqualTo(first);
        assertThat(again.digest()).isEqualTo(report.digest());
    }
}
