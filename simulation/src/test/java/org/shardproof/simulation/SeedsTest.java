package org.shardproof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * The product as it is keeps every promise. {@code -Dsimulation.seeds} and {@code -Dsimulation.first} choose a range of
 * seeds, and {@code -Dsimulation.seed} replays one and prints its trace.
 */
class SeedsTest {
    private static final int SOAK_SEEDS = 1000;
    private static final int TOTALS_EVERY = 50;

    private static final int QUICK_SEEDS = 2;

    /** So many seeds are enough for even the rarest event. */
    private static final int ENOUGH = 50;

    private final Simulator simulator = Simulator.shared();
    private final Totals totals = new Totals();

    @Test
    void promisesHoldAndEverythingHeals() {
        Long replayed = Long.getLong("simulation.seed");
        int count = Integer.getInteger(
                "simulation.seeds", Boolean.getBoolean("shardproof.soak") ? SOAK_SEEDS : QUICK_SEEDS);
        long first = Long.getLong("simulation.first", 1);
        if (replayed != null) {
            add(simulator.run(replayed, Set.of(), System.out::println));
        } else {
            LongStream.range(first, first + count).forEach(seed -> add(simulator.run(seed)));
        }
        System.out.println(totals);

        assertThat(totals.failed()).as("seeds that failed").isEmpty();
        if (totals.seeds() >= ENOUGH) {
            assertThat(totals.neverSeen()).as("what never happened").isEmpty();
        }
    }

    private void add(Report report) {
        totals.add(report);
        report.failure().ifPresent(failure -> {
            System.out.println(report.account());
            failure.printStackTrace(System.out);
        });
        if (totals.seeds() % TOTALS_EVERY == 0) {
            System.out.println(totals);
        }
    }
}
