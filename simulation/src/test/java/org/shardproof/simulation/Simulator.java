package org.shardproof.simulation;

import java.util.Set;
import java.util.function.Consumer;
import org.shardproof.simulation.weave.Bug;
import org.shardproof.simulation.weave.WeavingLoader;

/** Runs seeds, one at a time. */
public interface Simulator {
    /** {@code trace} is given every line as it happens. */
    Report run(long seed, Set<Bug> planted, Consumer<String> trace);

    Report run(long seed, Scenario scenario, Consumer<String> trace);

    default Report run(long seed) {
        return run(seed, Set.of(), line -> {});
    }

    /** It takes seconds to load the product and set a network up, so tests share one. */
    static Simulator shared() {
        final class Holder {
            static final Simulator SHARED = load();
        }
        return Holder.SHARED;
    }

    private static Simulator load() {
        try {
            return (Simulator) new WeavingLoader(false)
                    .loadClass("org.shardproof.simulation.scenario.Runs")
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the simulation cannot be set up", e);
        }
    }
}
