package org.shardproof.client.objects.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

class ShardReaderTest {
    private static final int BLOCK = Limits.BLOCK_BYTES;
    private static final int SIZE = 34 * BLOCK + 33;
    private static final Layout LAYOUT = Layout.DEFAULT;

    private final Parallel parallel = new Parallel();
    private final byte[][] shards = new byte[6][SIZE];
    private final Map<String, byte[]> nodes = new HashMap<>();
    private final Map<Integer, ErrorCode> down = new HashMap<>();
    private final List<Integer> asked = new CopyOnWriteArrayList<>();
    private final ObjectRecord file;
    private final ShardReader reader;

    ShardReaderTest() {
        IntStream.range(0, 4).forEach(slot -> new Random(slot).nextBytes(shards[slot]));
        ReedSolomon.of(LAYOUT).encode(shards, 0, SIZE);
        List<ShardRoots> roots = IntStream.range(0, 6)
                .mapToObj(slot -> {
                    ShardHasher hasher = new ShardHasher(
                            1,
                            (level, index, hash) -> nodes.put(Hashes.join(slot, level, index), hash),
                            (hash, index) -> {});
                    hasher.update(shards[slot], 0, SIZE);
                    return hasher.finish().roots();
                })
                .toList();
        file = ObjectRecord.file(
                new RemotePath("/f"),
                "",
                SIZE,
                new CodedContent(4L * SIZE, Hashes.sha3(""), roots, null),
                Attributes.NONE);
        List<Allocation.Slot> slots = IntStream.range(0, 6)
                .mapToObj(slot -> new Allocation.Slot(
                        slot,
                        NodeId.NONE,
                        "b" + slot,
                        "",
                        SlotState.HEALTHY,
                        null,
                        null,
                        List.of(),
                        List.of(),
                        0,
                        null))
                .toList();
        reader = new ShardReader(
                new Allocation(
                        new AllocationId("a"),
                        4,
                        2,
                        0,
                        0,
                        "",
                        "",
                        true,
                        0,
                        null,
                        AllocationVersion.initial(new AllocationId("a"), 6),
                        null,
                        false,
                        null,
                        null,
                        null,
                        slots,
                        List.of(),
                        0),
                this::serve,
                parallel,
                Clock.systemUTC(),
                false);
    }

    @AfterEach
    void close() {
        parallel.close();
    }

    private RangeProof serve(ObjectRecord wanted, int slot, long first, int count, byte[] buffer) {
        asked.add(slot);
        if (down.containsKey(slot)) {
            throw new ShardproofException(down.get(slot), "b" + slot + ": down");
        }
        assertThat(buffer.length).isEqualTo(Math.min(count * BLOCK, SIZE - first * BLOCK));
        System.arraycopy(shards[slot], (int) first * BLOCK, buffer, 0, buffer.length);
        return RangeProof.of(buffer, first, SIZE, (level, index) -> nodes.get(Hashes.join(slot, level, index)));
    }

    private byte[] read(int slot) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        reader.read(
                file, new int[] {slot}, 0, Limits.blocks(SIZE), (window, length) -> out.write(window[slot], 0, length));
        return out.toByteArray();
    }

    @Test
    void anySlotIsRebuiltWithItAndAnyOtherDown() throws IOException {
        for (int lost = 0; lost < 6; lost++) {
            for (int other = 0; other < 6; other++) {
                down.clear();
                down.put(lost, ErrorCode.SHARD_MISSING);
                down.put(other, ErrorCode.UNAVAILABLE);
                assertThat(Arrays.mismatch(read(lost), shards[lost]))
                        .as("slots %d and %d", lost, other)
                        .isEqualTo(-1);
            }
        }
    }

    @Test
    void everySlotMayHaveABadBlockSoLongAsEachBlockHasEnoughSoundSlots() throws IOException {
        byte[] original = shards[0].clone();
        IntStream.range(0, 6).forEach(slot -> shards[slot][slot / 2 * BLOCK + 9] ^= 1);

        assertThat(Arrays.mismatch(read(0), original)).isEqualTo(-1);
        assertThat(reader.problems()).hasSize(6);
    }

    @Test
    void oneLossTooManyNamesTheSlots() {
        down.put(1, ErrorCode.UNAVAILABLE);
        down.put(5, ErrorCode.SHARD_MISSING);
        shards[3][SIZE - 1] ^= 1;

        assertThatThrownBy(() -> read(0))
                .hasMessageContainingAll("/f", "slot 1 (b1: down)", "slot 3 (b3: sent blocks", "slot 5")
                .hasMessageNotContaining("slot 0");
    }

    @Test
    void aLongReadReportsNoMoreBlocksThanTheLedgerTakes() {
        int blocks = SampleTask.MAX_BLOCKS + 1;
        List<ShardRoots> roots = IntStream.range(0, 6).mapToObj(file::roots).toList();
        ObjectRecord pack = ObjectRecord.file(
                file.path(),
                "",
                (long) blocks * BLOCK,
                new CodedContent(4L * blocks * BLOCK, Hashes.sha3(""), roots, null),
                Attributes.NONE);
        IntStream.range(0, 6).forEach(slot -> down.put(slot, ErrorCode.SHARD_MISSING));

        assertThatThrownBy(() -> reader.readAtOnce(pack, new int[] {0}, 0, blocks, (window, length) -> {}))
                .isInstanceOf(TooFewShardsException.class);

        assertThat(reader.reports()).isNotEmpty().allMatch(report -> report.blocks() <= SampleTask.MAX_BLOCKS);
    }

    /** A small heap keeps windows at their first size, and may have no room for a third. */
    @Test
    void windowsThatHaveNotGrownAreHeldTwoAtATime() throws IOException {
        List<Integer> requests = new ArrayList<>();

        reader.read(file, new int[] {0}, 0, Limits.blocks(SIZE), (window, length) -> {
            Parallel.pause(Duration.ofMillis(100));
            requests.add(asked.size());
        });

        assertThat(requests).hasSize(3).endsWith(3 * LAYOUT.data());
        assertThat(requests.get(0)).isLessThanOrEqualTo(2 * LAYOUT.data());
    }

    @Test
    void aSlotThatHungIsNotWaitedForAgain() throws IOException {
        down.put(0, ErrorCode.TIMED_OUT);
        read(0);
        asked.clear();

        read(0);

        assertThat(asked).isNotEmpty().doesNotContain(0);
    }
}
