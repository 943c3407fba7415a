package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Transfers of single objects that are cut off and run again. */
class PlainResumeTest extends StorageFixture {
    private static final int WINDOW = 16 * SEGMENT;

    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @Test
    void aPutSendsOnlyWhatHadNotArrived() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), 3L * WINDOW + 5);
        assertThatThrownBy(() -> putThrough(after(2 * 6, "file/upload"), file, "/put"))
                .hasMessageContaining("cut off");

        Storage.Stored result =
                putThrough(after(2 * 6, "file/upload").and(call -> calls(call, "file/upload")), file, "/put");

        assertThat(result.resumed()).isEqualTo(2L * WINDOW);
        assertThat(result.warnings()).isEmpty();
        assertThat(fetched("/put")).hasSameBinaryContentAs(file);
        assertThat(storage.put(file, "/put", Progress.NONE).resumed()).isZero();
    }

    @Test
    @Tag("soak")
    void aPutOfSeveralCommitsGoesOnAfterTheLastThatStood() throws IOException {
        Path tree = directory.resolve("tree");
        TestFiles.random(tree.resolve("a"), 1000);
        for (int i = 0; i < Limits.CHANGES_PER_COMMIT; i++) {
            Files.createDirectories(tree.resolve("d" + i));
        }
        TestFiles.random(tree.resolve("z"), 2000);
        assertThatThrownBy(() -> putThrough(
                        after(6, "connection/commit").and(call -> !calls(call, "writemarker/lock")), tree, "/long"))
                .hasMessageContaining("only 1 of 2 parts were stored");

        Storage.Stored stored = storage.put(tree, "/long", Progress.NONE);

        assertThat(stored.commits()).isEqualTo(1);
        assertThat(stored.resumed()).isEqualTo(3000);
        TestFiles.assertSameTree(tree, fetched("/long"));
    }

    @Test
    void aGetKeepsWhatItHasVerifiedUnlessThatHasGoneBad() throws IOException {
        Path file = stored("get", 3L * WINDOW + 5);
        Path out = Files.createDirectory(directory.resolve("out"));
        Predicate<Transport.Exchange> thirdWindow = fromBlock(32);

        getUntil(thirdWindow, "/get", out.resolve("one"));
        assertThat(out.resolve("one")).doesNotExist();
        assertThat(storage.get("/get", out.resolve("one"), Progress.NONE).resumed())
                .isEqualTo(2L * WINDOW);
        getUntil(thirdWindow, "/get", out.resolve("two"));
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
    void aFileThatChangedBehindItsSizeAndTimeIsSentWhole() throws IOException {
        Path file = TestFiles.random(directory.resolve("file"), WINDOW + 5);
        FileTime time = Files.getLastModifiedTime(file);
        assertThatThrownBy(() -> putThrough(after(6, "file/upload"), file, "/changed"))
                .hasMessageContaining("cut off");
        TestFiles.invert(file, 7, 1);
        Files.setLastModifiedTime(file, time);

        assertThat(storage.put(file, "/changed", Progress.NONE).warnings()).isEmpty();

        assertThat(fetched("/changed")).hasSameBinaryContentAs(file);
    }

    @Test
    void aGetOfADirectoryKeepsItsFinishedFilesOnlyWhileItIsUnfinished() throws IOException {
        stored("folder/a", 1000);
        stored("folder/b", 2000);
        stored("folder/empty", 0);
        Path out = directory.resolve("out/folder");
        String second = new RemotePath("/folder/b").lookupHash(owner.id()).hex();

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
