package org.shardproof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.simulation.weave.Bug;

/** Each bug is left in the product for one run at a time, until a seed breaks the promise that the bug endangers. */
class PlantedBugsTest {
    private static final int SEEDS = 40;

    /** {@code first} is a seed that catches the bug early. It only saves time: the search goes on from there. */
    @ParameterizedTest
    @CsvSource({
        "SHARD_NOT_SYNCED, NO_WRITE_IS_LOST, 1",
        "SHARD_NAME_NOT_SYNCED, NO_WRITE_IS_LOST, 1",
        "REWARD_NOT_PAID, CREDITS_ARE_CONSERVED, 1"
    })
    void isCaught(Bug bug, Violation.Promise promise, long first) {
        Optional<Report> caught = LongStream.range(first, first + SEEDS)
                .mapToObj(seed -> Simulator.shared().run(seed, Set.of(bug), line -> {}))
                .filter(report ->
                        report.failure().orElse(null) instanceof Violation broken && broken.promise() == promise)
                .findFirst();

        assertThat(caught).as("a seed that catches %s", bug).isPresent();
        System.out.println(bug + " is caught by seed " + caught.get().seed() + ": "
                + caught.get().failure().orElseThrow().getMessage());
    }

    /** These need a rarer run of faults, and to give up on healing takes as long as ten seeds. */
    @ParameterizedTest
    @Tag("soak")
    @CsvSource({
        "ROOT_NOT_CHECKED, NO_WRONG_BYTES, 13",
        "LIVE_PACK_PRUNED, NO_WRITE_IS_LOST, 10",
        "DATABASE_NOT_SYNCED, NO_WRITE_IS_LOST, 10",
        "SHARD_IN_USE_DELETED, NO_HONEST_NODE_IS_SLASHED, 31",
        "ACCUSER_BELIEVED, NO_HONEST_NODE_IS_SLASHED, 12",
        "REPAIR_NOT_ORDERED, EVERYTHING_HEALS, 3"
    })
    void isCaughtInTheEnd(Bug bug, Violation.Promise promise, long first) {
        isCaught(bug, promise, first);
    }
}
