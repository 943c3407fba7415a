package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.blobber.repair.SlotRebuild;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.scrub.Scrubber;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.TaskState;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

/** A blobber's scrubs, its disk, and the rebuilds that it cannot take. It holds /a and /b, of 20 blocks each. */
class MaintenanceTest {
    private static final int SIZE = 20 * Limits.BLOCK_BYTES;

    @TempDir
    private Path directory;

    private SteppedBlobber net;
    private AllocationId id;
    private Path data;
    private Path shard;

    @BeforeEach
    void store() {
        net = new SteppedBlobber(directory);
        id = net.allocate(true);
        net.call(net.owner, new Input.UpdateAllocation(id, 1L << 30, 0, null));
        net.step("allocations");
        SlotTerms terms = SlotTerms.of(net.ledger.allocation(id), net.id());
        String fileId = new UUID(0, 1).toString();
        List<Ref> files = Stream.of("/a", "/b")
                .map(path -> Ref.file(id, new RemotePath(path), fileId, upload(terms, path)))
                .toList();
        Ref root = Ref.directory(id, RemotePath.ROOT, "", files);
        WriteMarker marker = WriteMarker.next(
                null,
                id,
                net.id(),
                WriteMarker.Tree.of(root),
                net.clock.instant().getEpochSecond(),
                net.owner);
        net.blobber
                .writing()
                .committer()
                .commit(terms, "c", marker, Map.of(new RemotePath("/a"), fileId, new RemotePath("/b"), fileId));
        data = net.staging().getParent();
        shard = ShardStore.locate(
                data.resolve("shards").resolve(id.hex()),
                ShardStore.nameOf(files.get(1).content()));
    }

    @AfterEach
    void close() {
        net.close();
    }

    private ShardContent upload(SlotTerms terms, String path) {
        byte[] bytes = new byte[SIZE];
        new Random(path.hashCode()).nextBytes(bytes);
        ShardHasher hasher = new ShardHasher();
        hasher.update(bytes, 0, SIZE);
        UploadMeta meta = UploadMeta.part("c", new RemotePath(path), "", SIZE, SIZE, 0)
                .closing(Hashes.sha3(path), hasher.finish().roots(), null, net.owner);
        net.blobber.writing().uploads().receive(terms, "c", meta, bytes, new byte[0], false);
        return meta.content();
    }

    /** Does a job's work, for so many positions at most. */
    private void work(int positions) {
        ScrubScheduler scrubs = net.blobber.scrubs();
        Scrubber scrub = scrubs.open();
        scrub.after(scrubs.position()).stream()
                .limit(positions)
                .forEach(position -> scrubs.record(scrub, List.of(scrub.check(position))));
    }

    private ScrubReport scrub() {
        net.blobber.scrubs().start();
        work(100);
        net.jobs.state = BlobberJobs.State.COMPLETED;
        net.step("scrub");
        return net.blobber.scrubs().status();
    }

    private void flip(long offset) throws IOException {
        byte[] bytes = Files.readAllBytes(shard);
        bytes[(int) (offset < 0 ? bytes.length + offset : offset)] ^= 1;
        Files.write(shard, bytes);
    }

    private RepairOrder order() {
        return net.ledger.allocation(id).slot(0).repair();
    }

    private NodeInfo.State state() {
        net.step("health");
        net.round();
        return net.ledger.nodes().nodes().get(0).state();
    }

    @Test
    void aSoundBlobberReadsEverythingAndReportsNothing() {
        assertThat(scrub()).isEqualTo(new ScrubReport(1, 1, TaskState.SUCCESS, 2, 2L * SIZE, 0, List.of()));
        assertThat(order()).isNull();
    }

    /** In the data, the manifest, a higher level of the validation tree, the fixed tree and the footer. */
    @ParameterizedTest
    @ValueSource(ints = {0, SIZE - 1, SIZE + 40, SIZE + 25 * 32, -100, -1})
    void oneFlippedBitAnywhereIsFoundAndReported(int offset) throws IOException {
        flip(offset);

        assertThat(scrub().findings())
                .containsExactly(new ScrubReport.Damage(id, new RemotePath("/b"), ScrubReport.Problem.CORRUPT));
        assertThat(order().reason()).isEqualTo(RepairOrder.Reason.REPORTED_LOSS);
    }

    @Test
    void aFileThatIsCutShortOrGoneIsFound() throws IOException {
        Files.write(shard, Arrays.copyOf(Files.readAllBytes(shard), SIZE));
        assertThat(scrub().findings())
                .extracting(ScrubReport.Damage::problem)
                .containsExactly(ScrubReport.Problem.CORRUPT);

        Files.delete(shard);
        assertThat(scrub().findings())
                .extracting(ScrubReport.Damage::problem)
                .containsExactly(ScrubReport.Problem.MISSING);

        Files.createSymbolicLink(shard, shard);
        assertThat(scrub().findings())
                .as("one that cannot be opened")
                .extracting(ScrubReport.Damage::problem)
                .containsExactly(ScrubReport.Problem.MISSING);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delete from tree_ref where path_key = '2f62'",
                "update tree_ref set ref_json = 'x' where path_key = '2f62'"
            })
    void aDamagedDirectoryTreeIsFound(String damage) throws SQLException {
        try (Connection connection = DriverManager.getConnection(
                        "jdbc:h2:ordered:retry:" + directory.resolve("blobber/db/blobber"));
                Statement statement = connection.createStatement()) {
            assertThat(statement.executeUpdate(damage)).isEqualTo(1);
        }

        assertThat(scrub().findings()).contains(new ScrubReport.Damage(id, RemotePath.ROOT, ScrubReport.Problem.TREE));
    }

    @Test
    void onePieceOrOneShardIsCheckedOnDemand() throws IOException {
        flip(3L * Limits.BLOCK_BYTES);
        ScrubScheduler scrubs = net.blobber.scrubs();

        assertThat(List.of(
                        scrubs.checkNow(id, new RemotePath("/a"), null), scrubs.checkNow(id, new RemotePath("/b"), 2L)))
                .allMatch(report -> report.damaged() == 0);
        assertThat(order()).isNull();
        assertThat(List.of(
                        scrubs.checkNow(id, new RemotePath("/b"), 3L), scrubs.checkNow(id, new RemotePath("/b"), null)))
                .allMatch(report -> report.damaged() == 1);
        assertThat(order()).isNotNull();
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> scrubs.checkNow(id, new RemotePath("/b"), 20L));
    }

    @Test
    void aScrubThatFinishesAlthoughItWasStoppedIsNotStopped() {
        ScrubScheduler scrubs = net.blobber.scrubs();
        scrubs.start();
        work(100);
        net.jobs.state = BlobberJobs.State.COMPLETED;

        scrubs.pause();
        net.step("scrub");

        assertThat(scrubs.status().status()).isEqualTo(TaskState.SUCCESS);
        assertThat(scrubs.isPaused()).isFalse();
    }

    @Test
    void aScrubStartsOnceAPeriodAndGoesOnAfterARestartWhereItWas() {
        net.step("scrub");
        assertThat(net.jobs.started).isEmpty();
        net.clock.advance(Duration.ofDays(7));
        net.step("scrub");
        work(2);

        net.reopen(Map.of());
        net.jobs.state = BlobberJobs.State.INTERRUPTED;
        net.step("scrub");
        work(100);

        assertThat(net.jobs.started).hasSize(2);
        assertThat(net.blobber.scrubs().status())
                .extracting(ScrubReport::run, ScrubReport::shards)
                .containsExactly(1L, 2L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "disk.json", "photo.jpg"})
    void anEmptyOrForeignDirectoryIsADiskThatIsNotMounted(String foreignFile) throws IOException {
        Path elsewhere = Files.move(data, directory.resolve("unmounted"));
        Files.createDirectory(data);
        if (!foreignFile.isEmpty()) {
            Files.writeString(
                    data.resolve(foreignFile), "{\"format\":1,\"node_id\":\"another\",\"disk_id\":\"its own\"}");
            assertRefused(ErrorCode.INVALID_OPERATION, net.blobber::replaceDisk);
        }
        assertRefused(ErrorCode.UNAVAILABLE, () -> net.blobber.scrubs().checkNow(id, new RemotePath("/a"), null));
        assertRefused(ErrorCode.UNAVAILABLE, () -> upload(SlotTerms.of(net.ledger.allocation(id), net.id()), "/c"));
        net.reopen(Map.of());
        net.clock.advance(Duration.ofDays(8));
        Stream.of("allocations", "challenges", "repairs", "scrub", "cleanup").forEach(net::step);

        assertThat(state()).isEqualTo(NodeInfo.State.UNAVAILABLE);
        assertRefused(ErrorCode.UNAVAILABLE, net.blobber::checkServing);
        assertThat(data.toFile().list()).hasSize(foreignFile.isEmpty() ? 0 : 1);
        assertThat(order()).isNull();

        DurableFiles.deleteTree(data);
        Files.move(elsewhere, data);
        assertThat(state()).isEqualTo(NodeInfo.State.ONLINE);
        assertThat(scrub().damaged()).isZero();
    }

    @Test
    void aReplacedDiskIsReportedBeforeTheBlobberIsBack() throws IOException {
        assertRefused(ErrorCode.INVALID_OPERATION, net.blobber::replaceDisk);
        DurableFiles.deleteTree(data);
        assertThat(state()).isEqualTo(NodeInfo.State.UNAVAILABLE);

        net.blobber.replaceDisk();
        net.reopen(Map.of());
        assertThat(state()).isEqualTo(NodeInfo.State.UNAVAILABLE);
        net.step("scrub");
        assertThat(order()).as("while it is still away").isNull();
        assertThat(state()).isEqualTo(NodeInfo.State.ONLINE);
        assertThat(order().reason()).isEqualTo(RepairOrder.Reason.REPORTED_LOSS);
    }

    @Test
    void aTargetWhoseDiskKeepsFailingHandsTheOrderOver() throws IOException {
        Files.delete(shard);
        net.blobber.scrubs().checkNow(id, new RemotePath("/b"), null);
        RepairOrder order = order();
        assertThat(net.blobber.rebuilds().submit(order).status()).isEqualTo(TaskState.HANDLING);
        SlotRebuild.Rebuilt unwritable = new SlotRebuild.Rebuilt(
                Map.of(upload(SlotTerms.of(net.ledger.allocation(id), net.id()), "/c"), directory.resolve("c")));
        Files.writeString(directory.resolve("c"), "");
        Path folder = shard.getParent().getParent();
        DurableFiles.deleteTree(folder);
        Files.writeString(folder, "in the way");

        net.jobs.state = BlobberJobs.State.INTERRUPTED;
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThat(order()).isEqualTo(order);
            assertRefused(
                    ErrorCode.IO_ERROR,
                    () -> net.blobber.rebuilds().open(id, order.id()).install(List.of(unwritable)));
            net.step("repairs");
            net.round();
        }

        assertThat(order()).isNull();
        assertThat(net.blobber.rebuilds().report(order.id()))
                .matches(report ->
                        report.status() == TaskState.ERROR && report.error().contains("cannot store the shards"));
        assertThat(net.ledger.events(net.id()).events().get(0).kind()).isEqualTo(NodeEvent.Kind.DECLINED_REBUILD);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aScrubIsNotSaidToRunWhileBatchIsDown(boolean hadBegun) {
        ScrubScheduler scrubs = net.blobber.scrubs();
        if (hadBegun) {
            scrubs.start();
        }
        net.jobs.broken = true;
        net.jobs.state = BlobberJobs.State.UNKNOWN;

        assertRefused(ErrorCode.UNAVAILABLE, scrubs::start);
        assertRefused(ErrorCode.UNAVAILABLE, scrubs::start);
        assertThat(scrubs.status().status()).isEqualTo(TaskState.ERROR);

        net.jobs.broken = false;
        assertThat(scrubs.start())
                .extracting(ScrubReport::run, ScrubReport::status)
                .containsExactly(1L, TaskState.HANDLING);
    }

    @Test
    void ofTwoScrubJobsOnlyTheLaterCounts() throws IOException {
        Files.delete(shard);
        ScrubScheduler scrubs = net.blobber.scrubs();
        scrubs.start();
        Scrubber earlier = scrubs.open();
        List<Scrubber.Checked> checked =
                earlier.after(scrubs.position()).stream().map(earlier::check).toList();

        work(100);

        assertRefused(ErrorCode.CONFLICT, () -> scrubs.record(earlier, checked));
        assertThat(scrubs.status().damaged()).isEqualTo(1);
    }

    @Test
    void aTargetThatCannotStartItsJobSaysSoAndHandsTheOrderOver() throws IOException {
        Files.delete(shard);
        net.blobber.scrubs().checkNow(id, new RemotePath("/b"), null);
        RepairOrder order = order();
        net.jobs.broken = true;

        for (int attempt = 0; attempt < 2; attempt++) {
            net.clock.advance(Duration.ofMinutes(1));
            assertRefused(ErrorCode.UNAVAILABLE, net.blobber.rebuilds()::step);
            assertThat(net.blobber.rebuilds().report(order.id()).error()).contains("repository is broken");
            assertThat(order()).isEqualTo(order);
        }
        net.blobber.rebuilds().step();
        net.round();

        assertThat(order()).isNull();
    }

    @Test
    void ofTwoJobsForOneOrderOnlyTheLaterMayWork() throws IOException {
        Files.delete(shard);
        net.blobber.scrubs().checkNow(id, new RemotePath("/b"), null);
        RepairOrder order = order();
        net.blobber.rebuilds().submit(order);
        Path rebuilt = Files.writeString(directory.resolve("c"), "");
        List<SlotRebuild.Rebuilt> shards = List.of(new SlotRebuild.Rebuilt(
                Map.of(upload(SlotTerms.of(net.ledger.allocation(id), net.id()), "/c"), rebuilt)));

        SlotRebuild earlier = net.blobber.rebuilds().open(id, order.id());
        SlotRebuild later = net.blobber.rebuilds().open(id, order.id());

        assertRefused(ErrorCode.CONFLICT, () -> earlier.install(shards));
        assertRefused(ErrorCode.CONFLICT, () -> earlier.adoptTree(() -> {}));
        assertThat(rebuilt).exists();
        assertThat(net.blobber.rebuilds().report(order.id()).error()).isEmpty();
        later.install(shards);
        assertThat(rebuilt).doesNotExist();
    }
}
