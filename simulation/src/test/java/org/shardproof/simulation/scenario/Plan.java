package org.shardproof.simulation.scenario;

import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.shardproof.core.erasure.Layout;

/**
 * What a seed is about. It has only some kinds of fault, since all at once would leave no write standing to be lost.
 * {@code lost} and {@code repeated} are shares of the messages. Writes do not always go on after the faults, since
 * they replace damaged files that would otherwise have to be found.
 */
record Plan(
        Layout layout,
        boolean primary,
        boolean encrypted,
        boolean soleWriter,
        long stormMillis,
        List<Kind> kinds,
        double lost,
        double repeated,
        boolean writesGoOn,
        boolean ledgerLost,
        boolean thief) {
    enum Kind {
        CRASH,
        CLIENT_CRASH,
        FULL_DISK,
        PARTITION,
        SKEW,
        ROT,
        BLACKOUT,
        LONG_ABSENCE,
        OLD_BACKUP,
        EMPTIED_DISK,
        LYING_BLOBBER,
        LYING_VALIDATOR,
        LONG_FULL_DISK;

        /** The others strike once. */
        boolean recurs() {
            return compareTo(BLACKOUT) < 0;
        }
    }

    /** Five blobbers leave one to spare, two, or none. */
    private static final List<Layout> LAYOUTS =
            List.of(new Layout(2, 2), new Layout(2, 2), new Layout(2, 2), new Layout(1, 2), new Layout(3, 2));

    /** It follows from the seed alone, so a seed keeps its subject when the product changes. */
    static Plan of(long seed) {
        RandomGenerator random = new SplittableRandom(~seed);
        Layout layout = LAYOUTS.get(random.nextInt(LAYOUTS.size()));
        return new Plan(
                layout,
                random.nextInt(5) == 0 && layout.slots() < 5,
                random.nextInt(5) < 2,
                random.nextBoolean(),
                random.nextLong(90_000, 240_000),
                Stream.of(Kind.values())
                        .filter(kind -> random.nextDouble() < (kind.recurs() ? 0.55 : 0.28))
                        .toList(),
                List.of(0.0, 0.003, 0.015).get(random.nextInt(3)),
                List.of(0.0, 0.01, 0.04).get(random.nextInt(3)),
                random.nextInt(3) > 0,
                random.nextInt(5) == 0,
                random.nextInt(5) == 0);
    }
}
