package org.shardproof.bench;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.client.objects.read.ShardSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.erasure.Striping;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * YottaChain's table: the time to rebuild one 32 KB piece at 3+4, from sources that answer after a set delay. As there,
 * the sources are stand-ins that sleep, and nothing is written. The race, the checks and the decoding are the product's.
 */
public final class RebuildTable {
    private static final Layout LAYOUT = new Layout(3, 4);
    private static final int PIECE_BYTES = 32 << 10;
    private static final int RUNS = 21;

    private RebuildTable() {}

    public static void main(String[] arguments) throws IOException {
        byte[] segment = new byte[LAYOUT.data() * PIECE_BYTES];
        new Random(1).nextBytes(segment);
        byte[][] shards = Striping.split(LAYOUT, segment);
        ReedSolomon.of(LAYOUT).encode(shards, 0, PIECE_BYTES);
        try (Parallel parallel = new Parallel()) {
            for (List<Integer> delays : List.of(
                    Collections.nCopies(7, 250), Collections.nCopies(7, 25), List.of(250, 211, 173, 136, 99, 62, 25))) {
                double[] millis = new double[RUNS];
                for (int run = 0; run < RUNS; run++) {
                    millis[run] = rebuild(shards, delays, parallel);
                }
                Arrays.sort(millis);
                System.out.printf(
                        Locale.ROOT, "delays %s ms: median %.1f ms of %d runs%n", delays, millis[RUNS / 2], RUNS);
            }
        }
    }

    /** Slot 0 is lost. Each run has a new reader, which knows nothing of who is fast. */
    private static double rebuild(byte[][] shards, List<Integer> delays, Parallel parallel) throws IOException {
        List<ShardRoots> roots = Stream.of(shards).map(RebuildTable::roots).toList();
        ObjectRecord file = ObjectRecord.file(
                new RemotePath("/f"),
                "",
                PIECE_BYTES,
                new CodedContent(3L * PIECE_BYTES, Hashes.sha3(""), roots, null),
                Attributes.NONE);
        ShardSource source = (record, slot, first, count, room) -> {
            Parallel.pause(Duration.ofMillis(delays.get(slot)));
            ShardproofException.require(slot != 0, ErrorCode.SHARD_MISSING, "lost");
            return new RangeProof(List.of(), List.of(), shards[slot].clone());
        };
        ShardReader reader = new ShardReader(allocation(), source, parallel, Clock.systemUTC(), true);
        ByteArrayOutputStream rebuilt = new ByteArrayOutputStream();
        long started = System.nanoTime();
        reader.read(file, new int[] {0}, 0, 1, (window, length) -> rebuilt.write(window[0], 0, length));
        boolean sound = roots(rebuilt.toByteArray()).equals(roots.get(0));
        double millis = (System.nanoTime() - started) / 1e6;
        ShardproofException.require(sound, ErrorCode.CORRUPT_DATA, "the rebuilt piece is wrong");
        return millis;
    }

    private static ShardRoots roots(byte[] shard) {
        ShardHasher hasher = new ShardHasher();
        hasher.update(shard, 0, shard.length);
        return hasher.finish().roots();
    }

    private static Allocation allocation() {
        Allocation.SlotFunding deal =
                new Allocation.SlotFunding(AllocationId.NONE, 0, new Allocation.Prices(0, 0, 0), 0, Stats.NONE);
        return new Allocation(
                AllocationId.NONE,
                LAYOUT.data(),
                LAYOUT.parity(),
                0,
                0,
                "",
                "",
                true,
                0,
                null,
                AllocationVersion.initial(AllocationId.NONE, LAYOUT.slots()),
                null,
                false,
                null,
                null,
                new Allocation.Funding(
                        Allocation.State.ACTIVE, 0, 0, true, 0, PriceRange.ANY, PriceRange.ANY, 0, 0, 0, 0, Stats.NONE),
                IntStream.range(0, LAYOUT.slots())
                        .mapToObj(slot -> new Allocation.Slot(
                                slot,
                                NodeId.NONE,
                                "source " + slot,
                                "",
                                SlotState.HEALTHY,
                                null,
                                null,
                                List.of(),
                                List.of(),
                                0,
                                deal))
                        .toList(),
                List.of(),
                0);
    }
}
