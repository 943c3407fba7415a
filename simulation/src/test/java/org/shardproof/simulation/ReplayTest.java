package org.shardproof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ReplayTest {
    private static final int SEEDS = 30;
    private static final Set<Count> WANTED = Set.of(Count.POWER_CUTS, Count.TORN_WRITES, Count.WRITES_ACKNOWLEDGED);

    /** What a seed does changes with every message that the nodes send, so none is fixed here. */
    @Test
    @Tag("soak")
    void aSeedGivesTheSameTraceTwice() {
        List<String> first = new ArrayList<>();
        List<String> second = new ArrayList<>();
        long seed = 0;
        Report report;
        do {
            first.clear();
            report = Simulator.shared().run(++seed, Set.of(), first::add);
        } while (seed < SEEDS && !report.counts().keySet().containsAll(WANTED));

        Report again = Simulator.shared().run(seed, Set.of(), second::add);

        assertThat(report.counts().keySet()).containsAll(WANTED);
        assertThat(second).isEqualTo(first);
        assertThat(again.digest()).isEqualTo(report.digest());
    }
}
