package org.shardproof.simulation.ambient;

import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.simulation.disk.Disks;
import org.shardproof.simulation.time.Scheduler;
import org.shardproof.simulation.time.Trace;

/** The run that is under way. Woven code has no other way to it than this static one, so runs cannot overlap. */
public record World(Scheduler scheduler, SplittableRandom random, Trace trace, Disks disks) {
    private static volatile @Nullable World current;

    public static World begin(long seed, long startMillis, Consumer<String> reader) {
        SplittableRandom random = new SplittableRandom(seed);
        Scheduler scheduler = new Scheduler(startMillis, random.split());
        World world = new World(scheduler, random, new Trace(scheduler, reader), new Disks());
        current = world;
        Packs.limitTo(Integer.MAX_VALUE);
        return world;
    }

    static World current() {
        return Objects.requireNonNull(current);
    }

    public boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    public <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** In milliseconds. */
    public long secondsBetween(int least, int most) {
        return random.nextLong(least * 1000L, most * 1000L);
    }
}
