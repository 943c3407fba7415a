package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.ledger.objects.FileOption;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.SmallDisk;

/** A blobber and a ledger whose disk has no room, or fails. */
class FullDiskTest {
    @TempDir
    private Path directory;

    @Test
    void aRealFullDiskRefusesWritesServesRestartsAndTakesWritesAgain() throws IOException {
        try (SmallDisk disk = new SmallDisk(directory.resolve("disk"), 96);
                SteppedBlobber net = new SteppedBlobber(directory.resolve("disk"))) {
            RecordingOwner owner = new RecordingOwner(net);
            owner.put("/old");
            disk.fill();

            for (int start = 0; start < 2; start++) {
                assertThatThrownBy(() -> owner.put("/new")).hasMessageContaining("its disk is full");
                assertThatThrownBy(net::round).hasMessageContaining("its disk is full");
                assertThat(owner.paths()).containsExactly("/old");
                assertThat(owner.sample("/old").data()).isEqualTo(RecordingOwner.bytesOf("/old"));
                net.reopen(Map.of());
                net.reopenLedger();
            }

            disk.makeRoom();
            owner.put("/new");
            assertThat(owner.paths()).containsExactly("/new", "/old");
        }
    }

    @Test
    void aDiskThatIsNearlyFullRefusesDataAndStillMakesRounds() throws IOException {
        try (SmallDisk disk = new SmallDisk(directory.resolve("disk"), 96);
                SteppedBlobber net = new SteppedBlobber(directory.resolve("disk"))) {
            RecordingOwner owner = new RecordingOwner(net);
            owner.put("/old");
            Files.write(
                    directory.resolve("disk/filler"),
                    new byte[(int) DiskSpace.free(directory.resolve("disk")) - (8 << 20)]);

            assertThatThrownBy(() -> owner.put("/new"))
                    .hasMessageContaining("its disk is full: the write needs 1000 bytes");
            assertThatThrownBy(() -> net.call(
                            net.owner,
                            new Input.CommitObjects(
                                    owner.allocation().version().fence(net.owner), List.of(), Map.of(), List.of())))
                    .hasMessageContaining("its disk is full");
            net.call(net.wallet, new Input.BlobberHealthCheck());
            disk.makeRoom();
            owner.put("/new");
        }
    }

    @Test
    void aShardThatCannotFitIsRefusedAtItsFirstPart() {
        try (SteppedBlobber net = new SteppedBlobber(directory)) {
            long size = net.blobber.freeBytes() + (1L << 30);
            assumeTrue(size < Limits.SHARD_BYTES, "the largest shard would fit");
            SlotTerms roomy =
                    new SlotTerms(net.allocate(true), "", size, 0, true, FileOption.ALL, 0, false, false, 1, false);
            net.step("allocations");

            assertThatThrownBy(() -> net.blobber
                            .writing()
                            .uploads()
                            .receive(
                                    roomy,
                                    "c",
                                    UploadMeta.part("c", new RemotePath("/big"), "", size, size, 0),
                                    new byte[1],
                                    new byte[0],
                                    false))
                    .hasMessageContaining("its disk is full: the write needs " + size);
        }
    }
}
