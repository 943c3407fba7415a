package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;

/** A blobber whose database or data is lost, or put back from a backup. */
class BlobberRestoreTest {
    private SteppedBlobber net;
    private RecordingOwner owner;

    @BeforeEach
    void store(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
        owner = new RecordingOwner(net);
        owner.put("/old");
    }

    @AfterEach
    void close() {
        net.auditAndClose();
    }

    private RepairOrder order() {
        net.round();
        return owner.allocation().slot(0).repair();
    }

    private void assertMendsItself(int fetched) {
        net.step("allocations");
        net.step("stocktake");
        assertThat(order())
                .extracting(RepairOrder::reason, RepairOrder::targetId)
                .containsExactly(RepairOrder.Reason.REPORTED_LOSS, net.id());
        owner.rebuild();

        assertThat(net.downloads).as("shards fetched").hasValue(fetched);
        assertThat(owner.allocation().slot(0).state()).isEqualTo(SlotState.VERIFYING);
        owner.put("/next");
        owner.paths().forEach(path -> assertThat(owner.sample(path).data()).isEqualTo(RecordingOwner.bytesOf(path)));
    }

    @ParameterizedTest
    @CsvSource({"blobber/db, 0", "blobber/data, 1", "blobber, 1"})
    void whatABackupLacksIsReportedAndRebuilt(String folder, int fetched) {
        net.backUp(folder);
        owner.put("/new");
        net.restore(folder);

        if (fetched > 0) {
            assertRefused(ErrorCode.UNAVAILABLE, () -> owner.sample("/new"));
        }
        assertMendsItself(fetched);
    }

    @Test
    void aLostDatabaseIsMadeAgainFromTheShards() {
        AllocationId ended = net.allocate(true);
        Path orphan = owner.shard("/old").getParent().resolveSibling(ended.hex());
        assertThat(orphan.toFile().mkdir()).isTrue();
        net.call(net.owner, new Input.CancelAllocation(ended));
        net.restore("blobber/db");

        assertMendsItself(0);
        assertThat(orphan).doesNotExist();
    }

    @Test
    void aRestartReportsNothingAndExcusesNoLaterLoss() throws IOException {
        net.reopen(Map.of());
        net.step("allocations");
        net.step("stocktake");
        assertThat(order()).isNull();

        Files.delete(owner.shard("/old"));
        assertRefused(ErrorCode.SHARD_MISSING, () -> owner.sample("/old"));
    }

    /** Such a rebuild clears away the shards that no row names, which here is all of them. */
    @Test
    void aRebuildThatIsWithdrawnDeletesNoShardOfALostDatabase() {
        net.restore("blobber/db");
        net.step("allocations");
        RepairOrder order = order();
        net.step("repairs");
        net.jobs.state = BlobberJobs.State.INTERRUPTED;
        net.clients(net.wallet).ledger().execute(new Input.RepairFailed(order.id(), List.of(), true));
        net.step("repairs");

        assertThat(net.blobber.rebuilds().report(order.id()).error()).contains("withdrawn");
        assertThat(owner.shard("/old")).exists();
    }

    @Test
    void aDatabaseFromBeforeTheDiskWasReplacedTakesTheNewDisk() throws IOException {
        net.backUp("blobber/db");
        DurableFiles.deleteTree(net.staging().getParent());
        net.blobber.replaceDisk();
        net.restore("blobber/db");

        assertMendsItself(1);
    }
}
