package org.shardproof.core.proof;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Go's {@code math/rand} generator, which the protocol uses to turn a seed into a block and a leaf. Not for secrets. */
public final class GoRandom {
    private static final int LENGTH = 607;
    private static final long MODULUS = Integer.MAX_VALUE;
    private static final long[] TABLE = loadTable();

    private final long[] state = new long[LENGTH];
    private int tap;
    private int feed = 334;

    public GoRandom(long seed) {
        long x = Math.floorMod(seed, MODULUS);
        if (x == 0) {
            x = 89_482_311;
        }
        for (int i = 0; i < 20; i++) {
            x = step(x);
        }
        for (int i = 0; i < LENGTH; i++) {
            long a = step(x);
            long b = step(a);
            x = step(b);
            state[i] = (a << 40) ^ (b << 20) ^ x ^ TABLE[i];
        }
    }

    public long int63() {
        tap = (tap + LENGTH - 1) % LENGTH;
        feed = (feed + LENGTH - 1) % LENGTH;
        state[feed] += state[tap];
        return state[feed] & Long.MAX_VALUE;
    }

    public long int63n(long bound) {
        long highest = Long.MAX_VALUE - Long.remainderUnsigned(Long.MIN_VALUE, bound);
        long draw = int63();
        while (draw > highest) {
            draw = int63();
        }
        return draw % bound;
    }

    public int intn(int bound) {
        long highest = Integer.MAX_VALUE - (1L << 31) % bound;
        long draw = int63() >> 32;
        while (draw > highest) {
            draw = int63() >> 32;
        }
        return (int) (draw % bound);
    }

    public int[] perm(int count) {
        int[] order = new int[count];
        for (int i = 0; i < count; i++) {
            int j = intn(i + 1);
            order[i] = order[j];
            order[j] = i;
        }
        return order;
    }

    private static long step(long x) {
        return 48_271 * x % MODULUS;
    }

    private static long[] loadTable() {
        try (InputStream in = requireNonNull(GoRandom.class.getResourceAsStream("go-rand-table.txt"))) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .mapToLong(Long::parseLong)
                    .toArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
