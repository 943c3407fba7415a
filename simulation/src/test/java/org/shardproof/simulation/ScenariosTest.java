package org.shardproof.simulation;

import static org.junit.jupiter.api.Assertions.fail;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What writes and repairs do to each other, under a clock that lets a minute's wait cost nothing. */
class ScenariosTest {
    @ParameterizedTest
    @EnumSource
    void holds(Scenario scenario) {
        Long replayed = Long.getLong("simulation.seed");
        Report report = replayed == null
                ? Simulator.shared().run(1, scenario, line -> {})
                : Simulator.shared().run(replayed, scenario, System.out::println);

        report.failure().ifPresent(failure -> fail(scenario + ":\n" + report.ending(), failure));
    }
}
