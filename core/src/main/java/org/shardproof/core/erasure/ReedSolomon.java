package org.shardproof.core.erasure;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The systematic Reed-Solomon code of one layout, byte for byte that of Züs and Greenfield. Thread-safe. */
public final class ReedSolomon {
    private static final int CACHED_LAYOUTS = 64;
    private static final Map<Layout, ReedSolomon> CACHE = new ConcurrentHashMap<>();
    private static final AdaptiveKernel KERNEL = new AdaptiveKernel(KernelWarmUp::compile, KernelWarmUp::inBackground);

    private final Layout layout;
    private final Kernel kernel;
    private final int[][] parityRows;

    /** A transfer repeats one pattern, and working it out takes as long as coding a small piece. */
    private volatile @Nullable Pattern latest;

    private record Pattern(boolean[] present, int[] wanted, int[] sources, int[] targets, int[][] rows) {}

    ReedSolomon(Layout layout, Kernel kernel) {
        this.layout = layout;
        this.kernel = kernel;
        this.parityRows = Interpolation.rows(
                IntStream.range(0, layout.data()).toArray(),
                IntStream.range(layout.data(), layout.slots()).toArray());
    }

    public static ReedSolomon of(Layout layout) {
        // Clients choose layouts, so a server must not keep them all. Not Caffeine, for the reason in AdaptiveKernel.
        if (CACHE.size() > CACHED_LAYOUTS) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(layout, key -> new ReedSolomon(key, KERNEL));
    }

    /** "vector" or "plain": what this JVM uses. Even with "vector", each matrix starts on the plain kernel. */
    public static String kernel() {
        return VectorSupport.available() ? "vector" : "plain";
    }

    /** The input bytes that this JVM has coded with the vector kernel, not counting its warm-up. */
    public static long vectorBytes() {
        return KERNEL.vectorBytes();
    }

    /** How long that took. Far under a byte a nanosecond would show that the compiler has let go of the loops. */
    public static long vectorNanos() {
        return KERNEL.vectorNanos();
    }

    /** Fills the parity shards over the range. There is one array for each slot, the data slots first. */
    public void encode(byte[][] shards, int offset, int length) {
        requireSlots(shards.length);
        multiply(
                parityRows,
                Arrays.copyOfRange(shards, 0, layout.data()),
                Arrays.copyOfRange(shards, layout.data(), layout.slots()),
                offset,
                length);
    }

    /**
     * Fills, over the range, each wanted shard that is not present. The caller allocates those; a shard that is neither
     * present nor wanted is not touched, and may be empty.
     *
     * @param present for each slot, whether its shard holds good bytes
     * @throws ShardproofException {@link ErrorCode#TOO_FEW_SHARDS}, naming the missing slots
     */
    public void reconstruct(byte[][] shards, boolean[] present, int[] wanted, int offset, int length) {
        requireSlots(shards.length);
        requireSlots(present.length);
        Pattern pattern = latest;
        if (pattern == null || !Arrays.equals(pattern.present(), present) || !Arrays.equals(pattern.wanted(), wanted)) {
            pattern = patternOf(present.clone(), wanted.clone());
            latest = pattern;
        }
        if (pattern.targets().length > 0) {
            multiply(pattern.rows(), pick(shards, pattern.sources()), pick(shards, pattern.targets()), offset, length);
        }
    }

    private Pattern patternOf(boolean[] present, int[] wanted) {
        int[] sources = IntStream.range(0, present.length)
                .filter(slot -> present[slot])
                .limit(layout.data())
                .toArray();
        if (sources.length < layout.data()) {
            throw tooFew(present, sources.length);
        }
        int[] targets =
                Arrays.stream(wanted).filter(slot -> !present[slot]).distinct().toArray();
        return new Pattern(present, wanted, sources, targets, Interpolation.rows(sources, targets));
    }

    private void multiply(int[][] rows, byte[][] inputs, byte[][] outputs, int offset, int length) {
        requireRange(inputs, offset, length);
        requireRange(outputs, offset, length);
        kernel.multiply(rows, inputs, outputs, offset, length);
    }

    private ShardproofException tooFew(boolean[] present, int found) {
        String missing = IntStream.range(0, present.length)
                .filter(slot -> !present[slot])
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(", "));
        return new ShardproofException(
                ErrorCode.TOO_FEW_SHARDS,
                "too few shards: " + layout + " needs " + layout.data() + " and has " + found + "; missing slots "
                        + missing);
    }

    private void requireSlots(int count) {
        if (count != layout.slots()) {
            throw new IllegalArgumentException(layout + " has " + layout.slots() + " slots, not " + count);
        }
    }

    private static void requireRange(byte[][] shards, int offset, int length) {
        for (byte[] shard : shards) {
            Objects.checkFromIndexSize(offset, length, shard.length);
        }
    }

    private static byte[][] pick(byte[][] shards, int[] slots) {
        byte[][] picked = new byte[slots.length][];
        Arrays.setAll(picked, index -> shards[slots[index]]);
        return picked;
    }
}
