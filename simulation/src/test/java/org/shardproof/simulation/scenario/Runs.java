package org.shardproof.simulation.scenario;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.simulation.Report;
import org.shardproof.simulation.Scenario;
import org.shardproof.simulation.Simulator;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.ReadyNetwork;
import org.shardproof.simulation.weave.Bug;
import org.shardproof.simulation.weave.Omission;

/** The simulator, as the weaving loader sees it. */
public final class Runs implements Simulator {
    private static final int SEEDS_KEPT = 30;

    private final ReadyNetwork ready = ReadyNetwork.found(5, Pace.SETTINGS);

    /** Several tests ask for the first seeds, and each takes seconds. */
    private final Map<Long, Report> firstReports = new HashMap<>();

    @Override
    public synchronized Report run(long seed) {
        return seed > SEEDS_KEPT ? Simulator.super.run(seed) : firstReports.computeIfAbsent(seed, Simulator.super::run);
    }

    @Override
    public Report run(long seed, Set<Bug> planted, Consumer<String> trace) {
        return run(seed, planted, trace, (world, cluster) -> new Run(world, cluster, Plan.of(seed)).play());
    }

    @Override
    public Report run(long seed, Scenario scenario, Consumer<String> trace) {
        return run(
                seed,
                Set.of(),
                trace,
                (world, cluster) -> new Scripts(new Stage(world, cluster, Scripts.layoutOf(scenario))).play(scenario));
    }

    private synchronized Report run(
            long seed, Set<Bug> planted, Consumer<String> trace, BiConsumer<World, Cluster> script) {
        Omission.enforce(
                Stream.concat(Stream.of(Omission.MIGRATION), planted.stream().map(Bug::omission))
                        .collect(Collectors.toSet()));
        World world = World.begin(seed, ready.time(), trace);
        Cluster cluster = ready.start(world, Pace.SETTINGS);
        Optional<Throwable> failure = world.scheduler().run(() -> script.accept(world, cluster));
        Report report = world.trace().report(seed, failure);
        cluster.discard();
        return report;
    }
}
