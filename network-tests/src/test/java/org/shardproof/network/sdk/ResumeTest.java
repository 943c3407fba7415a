package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.volume.content.ContentWriter;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.store.Room;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Transfers of a volume that are cut off and run again. */
class ResumeTest extends StorageFixture {
    private static final int CHUNK = ContentWriter.CHUNK_BYTES;

    /** The first checkpoint has two packs. The cut comes with the commit after it. */
    @Test
    void aPutSendsOnlyWhatNoCheckpointHasAndNoticesWhatChangedBehindItsSizeAndTime() throws IOException {
        use(net.newOwner(new Layout(2, 1)));
        long checkpoint = 2L * BlobWriter.packBytes();
        Path file = TestFiles.random(directory.resolve("file"), checkpoint + 2 * CHUNK + 5);
        FileTime time = Files.getLastModifiedTime(file);
        assertThatThrownBy(() -> putThrough(
                        call -> calls(call, "connection/commit") && Room.used(owner.allocation()) > 0, file, "/put"))
                .hasMessageContaining("cut off");
        assertThat(names("/")).isEmpty();
        TestFiles.invert(file, 7, 1);
        Files.setLastModifiedTime(file, time);

        Storage.Stored result = through(net.http).put(file, "/put", Progress.NONE);

        assertThat(result.resumed()).isBetween(checkpoint - 3 * CHUNK, checkpoint - CHUNK);
        assertThat(result.warnings()).isEmpty();
        assertThat(result.version()).isEqualTo(1);
        assertThat(Room.used(owner.allocation())).isLessThan(checkpoint + 5 * CHUNK);
        assertThat(Files.mismatch(fetched("/put"), file)).isEqualTo(-1);
    }

    @Test
    void aGetKeepsWhatItHasVerifiedUnlessThatHasGoneBad() throws IOException {
        Path file = stored("get", 12L * CHUNK + 5);
        Path out = Files.createDirectory(directory.resolve("out"));

        getUntil(fromBlock(30), "/get", out.resolve("one"));
        assertThat(out.resolve("one")).doesNotExist();
        assertThat(storage.get("/get", out.resolve("one"), Progress.NONE).resumed())
                .isGreaterThanOrEqualTo(8L * CHUNK);
        getUntil(fromBlock(30), "/get", out.resolve("two"));
        TestFiles.invert(
                out.toFile()
                        .listFiles((parent, name) -> name.endsWith(".part"))[0]
                        .toPath(),
                9,
                1);
        assertThat(storage.get("/get", out.resolve("two"), Progress.NONE).resumed())
                .isZero();

        assertThat(out.toFile().list()).containsExactlyInAnyOrder("one", "two");
        assertThat(List.of("one", "two"))
                .allSatisfy(name -> assertThat(out.resolve(name)).hasSameBinaryContentAs(file));
    }

    @Test
    void aGetOfADirectoryKeepsItsFinishedFilesOnlyWhileItIsUnfinished() throws IOException {
        stored("folder/a", 1000);
        stored("folder/b", 2000);
        stored("folder/empty", 0);
        Path out = directory.resolve("out/folder");
        String second = new RemotePath(owner.objectOf("/folder/b"))
                .lookupHash(owner.id())
                .hex();

        getUntil(call -> second.equals(call.headers().get(Headers.PATH_HASH)), "/folder", out);

        assertThat(out.toFile().list())
                .filteredOn(name -> !PendingFile.isTemporary(name))
                .containsExactlyInAnyOrder("a", "empty");
        assertThat(storage.get("/folder", out, Progress.NONE).resumed()).isEqualTo(1000);
        assertThat(storage.get("/folder", out, Progress.NONE).resumed()).isZero();
        TestFiles.assertSameTree(directory.resolve("in/folder"), out);
        assertThat(directory.toFile().list()).containsExactlyInAnyOrder("in", "out");
    }
}
