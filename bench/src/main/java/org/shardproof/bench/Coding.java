package org.shardproof.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.shardproof.core.erasure.Fallback;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;

/** Reed-Solomon on one thread, beside ISA-L and klauspost/reedsolomon. */
final class Coding {
    private static final int ROUNDS = 15;
    private static final int BYTES_PER_ROUND = 256 << 20;

    /** With an array's header, the same gap between shards as the drivers leave, so that they share no cache sets. */
    private static final int GAP = 304;

    private record Race(double ratio, String figures) {}

    private final Layout layout;
    private final int size;
    private final ReedSolomon codec;
    private final byte[][] shards;

    private Coding(Layout layout, int size) {
        this.layout = layout;
        this.size = size;
        codec = ReedSolomon.of(layout);
        shards = new byte[layout.slots()][size + GAP];
        int noise = 1;
        for (byte[] shard : shards) {
            for (int at = 0; at < size; at++) {
                noise = noise * 1664525 + 1013904223;
                shard[at] = (byte) (noise >> 24);
            }
        }
        codec.encode(shards, 0, size);
    }

    static void run(Report report) throws IOException {
        List<Double> encodes = new ArrayList<>();
        for (Layout layout : List.of(new Layout(3, 4), new Layout(4, 2), new Layout(10, 4))) {
            for (int size : List.of(64 << 10, 1 << 20)) {
                Coding coding = new Coding(layout, size);
                String shape = layout + ", " + (size >> 10) + " KiB";
                Race encode = coding.race(0);
                encodes.add(encode.ratio());
                report.atLeast(0.7, encode.ratio(), "Encode " + shape, encode.figures());
                for (int lost : List.of(1, layout.parity())) {
                    Race decode = coding.race(lost);
                    report.atLeast(0.6, decode.ratio(), "Decode " + shape + ", " + lost + " lost", decode.figures());
                }
            }
        }
        double mean = Math.exp(encodes.stream().mapToDouble(Math::log).average().orElseThrow());
        report.atLeast(1, mean, "Encode, geometric mean", "");
        new Coding(new Layout(10, 4), 64 << 10).unseenPatterns(report);
    }

    /** The first shards are the lost ones. As for a download, only those with data are made again. */
    private Race race(int lost) throws IOException {
        int[] wanted = IntStream.range(0, Math.min(lost, layout.data())).toArray();
        boolean[] present = new boolean[layout.slots()];
        Arrays.fill(present, lost, present.length, true);
        Timing.Work ours = lost == 0
                ? () -> codec.encode(shards, 0, size)
                : () -> codec.reconstruct(shards, present, wanted, 0, size);
        long crc = crc();
        warm(ours);
        int calls = BYTES_PER_ROUND / size / layout.data();
        try (NativeCoder isal = new NativeCoder("isal", layout, size, lost);
                NativeCoder klauspost = new NativeCoder("klauspost", layout, size, lost)) {
            Arrays.stream(wanted).forEach(slot -> Arrays.fill(shards[slot], (byte) 0));
            double[] seconds = Timing.sideBySide(
                    ROUNDS,
                    () -> Timing.cpu(calls, ours),
                    () -> isal.seconds(calls, crc),
                    () -> klauspost.seconds(calls, crc));
            Timing.check(crc() == crc, "the vector kernel made other bytes than the plain one");
            return new Race(
                    Math.min(seconds[1], seconds[2]) / seconds[0],
                    "%.1f GB/s; ISA-L %.1f, klauspost %.1f"
                            .formatted(speed(seconds[0]), speed(seconds[1]), speed(seconds[2])));
        }
    }

    /** Every way to lose four shards, each for the first time. */
    private void unseenPatterns(Report report) throws IOException {
        ReedSolomon fallback = Fallback.of(layout);
        List<Double> ratios = new ArrayList<>();
        for (int lost = 0; lost < 1 << layout.slots(); lost++) {
            int mask = lost;
            if (Integer.bitCount(mask) == 4) {
                boolean[] present = new boolean[layout.slots()];
                IntStream.range(0, present.length).forEach(slot -> present[slot] = (mask >> slot) % 2 == 0);
                int[] all = IntStream.range(0, present.length).toArray();
                Timing.Trial ours = () -> Timing.cpu(1, () -> codec.reconstruct(shards, present, all, 0, size));
                Timing.Trial plain = () -> Timing.cpu(1, () -> fallback.reconstruct(shards, present, all, 0, size));
                boolean oursFirst = ratios.size() % 2 == 0;
                double[] seconds = oursFirst ? Timing.sideBySide(1, ours, plain) : Timing.sideBySide(1, plain, ours);
                ratios.add(oursFirst ? seconds[1] / seconds[0] : seconds[0] / seconds[1]);
            }
        }
        // Both run the same kernel, so the ratio is 1 give or take the noise.
        report.atLeast(
                0.97,
                Timing.percentile(50, ratios.stream().mapToDouble(ratio -> ratio)),
                "Decode a pattern never seen, beside the fallback",
                ratios.size() + " patterns at " + layout);
    }

    private static void warm(Timing.Work work) throws IOException {
        long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
        long before = ReedSolomon.vectorBytes();
        while (ReedSolomon.kernel().equals("vector") && ReedSolomon.vectorBytes() == before) {
            Timing.check(System.nanoTime() < deadline, "the vector kernel never took over");
            work.run();
        }
        for (double spent = 0; spent < 0.5; ) {
            spent += Timing.cpu(1, work);
        }
    }

    private double speed(double seconds) {
        return (double) size * layout.data() / seconds / 1e9;
    }

    private long crc() {
        CRC32 crc = new CRC32();
        Arrays.stream(shards).forEach(shard -> crc.update(shard, 0, size));
        return crc.getValue();
    }
}
