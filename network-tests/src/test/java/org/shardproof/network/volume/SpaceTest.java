package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.store.Room;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.network.fixture.Owner;
import org.shardproof.testing.TestFiles;

class SpaceTest extends VolumeFixture {
    private static final int MIB = 1 << 20;

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @Test
    void aRenamedFileWithAChangeInPlaceAddsOneChunk() throws IOException {
        Path file = stored("disk.img", 10 * MIB + 5);
        long before = used();
        TestFiles.invert(file, 3 * MIB + 7, 4);

        Storage.Stored stored = through(net.http).put(file, "/renamed.img", Progress.NONE);

        assertThat(stored.resumed()).isEqualTo(9 * MIB + 5);
        assertThat(used() - before).isBetween((long) MIB, MIB + 100_000L);
        assertThat(fetched("/renamed.img")).hasSameBinaryContentAs(file);
    }

    @Test
    void textIsCompressedAndZerosAreNotStored() {
        byte[] file = Arrays.copyOf("a line of a log\n".repeat(70_000).getBytes(UTF_8), 5 * MIB + 3);
        file[4 * MIB + 9] = 1;

        write("/f", file);

        assertThat(used()).isLessThan(64 << 10);
        assertThat(Arrays.mismatch(bytes(storage, "/f"), file)).isEqualTo(-1);
        ByteArrayOutputStream range = new ByteArrayOutputStream();
        storage.read("/f", 4 * MIB - 2, 12, range);
        assertThat(range.toByteArray()).isEqualTo(Arrays.copyOfRange(file, 4 * MIB - 2, 4 * MIB + 10));
    }

    @Test
    void movingOrCopyingALargeTreeCostsWhatOneFileDoes() throws IOException {
        Path local = tree("tree", "file", "1");
        for (int i = 0; i < 1500; i++) {
            tree("tree", "many/" + i % 5 + "/" + i, "");
        }
        storage.put(local, "/", Progress.NONE);
        AtomicInteger downloads = new AtomicInteger();
        Storage counted = through(call -> {
            downloads.addAndGet(calls(call, "file/download") ? 1 : 0);
            return net.http.send(call);
        });
        long before = used();

        counted.move("/file", "/file-moved");
        counted.copy("/file-moved", "/file-copy");
        long forFile = used() - before;
        int readsForFile = downloads.getAndSet(0);
        counted.move("/many", "/many-moved");
        counted.copy("/many-moved", "/many-copy");

        assertThat(used() - before).isEqualTo(2 * forFile);
        assertThat(downloads.get()).isLessThanOrEqualTo(readsForFile);
        assertThat(storage.stat("/many-copy").entries()).isEqualTo(1505);
        assertThat(storage.list("/many-copy/3", "13", 2))
                .extracting(Storage.Entry::name)
                .containsExactly("1303", "1308");
    }

    @Test
    void aFullAllocationSaysWhatWouldFreeRoomAndCanStillBePruned() throws IOException {
        use(new Owner(net, owner.wallet, net.sdk(owner.wallet).createAllocation(Layout.DEFAULT, 2 * MIB)));
        storage.history().setKeep(Duration.ofDays(7));
        Path local = directory.resolve("tree");
        TestFiles.random(local.resolve("a"), 800_000);
        TestFiles.random(local.resolve("b"), 800_001);
        storage.put(local, "/", Progress.NONE);
        int filler = 0;
        while (Room.free(owner.allocation()) >= (128 + 32) << 10) {
            write("/filler" + filler++, "x");
        }
        assertRefused(ErrorCode.MAX_ALLOCATION_SIZE, "the allocation is full", () -> write("/one more", "x"));

        storage.remove("/a");

        assertThat(storage.history().space().history()).isGreaterThan(800_000);
        assertRefused(
                ErrorCode.MAX_ALLOCATION_SIZE,
                "'shardproof prune --keep 0s --allocation " + storage.id().substring(0, 12)
                        + "' gives up history and frees up to 1.",
                () -> write("/c", TestFiles.bytes(3, 500_000)));
        assertThat(storage.history().prune(Duration.ZERO).freed()).isGreaterThan(800_000);
        write("/c", TestFiles.bytes(3, 500_000));
        assertThat(fetched("/b")).hasSameBinaryContentAs(local.resolve("b"));
    }

    @Test
    void spaceTellsCurrentFilesFromSnapshotsAndHistory() {
        write("/f", TestFiles.bytes(1, 100_000));
        storage.history().snapshot("first");
        write("/f", TestFiles.bytes(2, 200_000));
        write("/f", TestFiles.bytes(3, 400_000));

        History.Space space = storage.history().space();

        assertThat(space.snapshots()).isBetween(100_000L, 102_000L);
        assertThat(space.history()).isBetween(200_000L, 202_000L);
        assertThat(space.current()).isBetween(400_000L, 402_000L);
        assertThat(space.current() + space.snapshots() + space.history() + space.unused())
                .isEqualTo(used());
    }

    @Test
    void aPruneJoinsSmallPacksAndASecondHasNothingToDo() throws IOException {
        for (int i = 0; i < 10; i++) {
            write("/f" + i, "text " + i);
        }

        storage.history().prune();

        assertThat(packs()).hasSize(2);
        assertThat(text(storage.at("4"), "/f3")).isEqualTo("text 3");
        List<ObjectRecord> before = objectsBelow(ObjectNames.PACKS);
        assertThat(storage.history().prune()).isEqualTo(new History.Pruned(0, 0, List.of(), 0));
        assertThat(objectsBelow(ObjectNames.PACKS)).isEqualTo(before);
    }
}
