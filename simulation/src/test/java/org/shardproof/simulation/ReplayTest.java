package org.shardproof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ReplayTest {
    private static final int SEEDS = 30;
    private static final Set<Count> WANTED = Set.of(Count.POWER_CUTS, Count.TORN_WRITES, Count.WRITES_ACKNOWLEDGED);

    /** What a seed does changes with every message that the nodes send, so none is fixed here. */
    @Test
    void aSeedGivesTheSameTraceTwice() {
        List<String> first = new ArrayList<>();
        List<String> second = new ArrayList<>();
        long seed = LongStream.rangeClosed(1, SEEDS)
                .filter(candidate ->
                        Simulator.shared().run(candidate).counts().keySet().containsAll(WANTED))
                .findFirst()
                .orElse(SEEDS);

        Report report = Simulator.shared().run(seed, Set.of(), first::add);

        Report again = Simulator.shared().run(seed, Set.of(), second::add);

        assertThat(report.counts().keySet()).containsAll(WANTED);
        assertThat(second).isEqualTo(first);
        assertThat(again.digest()).isEqualTo(report.digest());
    }
}
