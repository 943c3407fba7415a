package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.Limits;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.sampling.Sample;

/** How soon the ledger's own draw, at the default settings, finds that a blobber has lost 1% of its bytes. */
class DetectionTest {
    private static final Settings DEFAULTS = new Settings(false, Map.of());
    private static final int TASKS = 1000;

    /** A file of this size is a hundredth of what the blobber holds, and its shard has 1,000 blocks. */
    private static final long PERCENT = 2 * 1000L * Limits.BLOCK_BYTES;

    @Test
    void withinSixHoursInNinetyFiveCasesOfAHundredHoweverTheLossLies(@TempDir Path directory) {
        try (SteppedLedger net = new SteppedLedger(directory, 3, 10_000)) {
            ScriptedOwner small = new ScriptedOwner(net, 1L << 34);
            ScriptedOwner large = new ScriptedOwner(net, 1L << 34);
            small.storeSized("/all", PERCENT, 0, 1, 2);
            large.storeSized("/d/one", PERCENT, 0, 1, 2);
            large.storeSized("/rest", 98 * PERCENT, 0, 1, 2);
            Hash one = new RemotePath("/d/one").lookupHash(large.id);
            Map<String, Predicate<Sample>> losses = Map.of(
                    "one whole allocation",
                            sample -> sample.shard().allocationId().equals(small.id),
                    "one file of a large allocation",
                            sample -> sample.shard().pathHash().equals(one),
                    "the end of a large file", sample -> sample.blocks().first() >= 97_000,
                    "every hundredth block of all", sample -> sample.blocks().first() % 100 == 7);

            long blocks = DEFAULTS.get(Setting.SAMPLING_BLOCKS);
            NodeId blobber = new NodeId(small.holder(0).id());
            List<List<Sample>> tasks = Stream.generate(
                            () -> net.ledger.sampler().draw(blobber, blocks))
                    .limit(TASKS)
                    .toList();

            // The loss may come just after a task, and the last one may end just too late.
            long inTime = Duration.ofHours(6).dividedBy(DEFAULTS.rounds(Setting.SAMPLING_CYCLE_ROUNDS)) - 1;
            double ifIndependent = 1 - Math.pow(0.99, (double) blocks);
            losses.forEach((how, isLost) -> {
                double finding = tasks.stream()
                                .filter(task -> task.stream().anyMatch(isLost))
                                .count()
                        / (double) TASKS;
                assertThat(finding).as(how).isCloseTo(ifIndependent, within(3.3 * Math.sqrt(0.25 / TASKS)));
                assertThat(1 - Math.pow(1 - finding, (double) inTime)).as(how).isGreaterThanOrEqualTo(0.95);
            });
        }
    }
}
