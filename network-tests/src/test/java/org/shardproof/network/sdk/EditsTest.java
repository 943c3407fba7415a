package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.client.volume.content.ContentWriter;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Everything that an owner can do with the files of a volume. */
class EditsTest extends StorageFixture {
    private static final List<String> NAMES = List.of(
            " a b ",
            "+%;&#:?",
            "%2F",
            "'\"",
            "...",
            "-x",
            "Дом",
            "家",
            "\uD83D\uDE00",
            "\uFF5E",
            "\u00e9",
            "e\u0301",
            "Case",
            "case");

    @Test
    void namesAndTimesSurviveCopyMoveAndRemove() throws IOException {
        Path tree = directory.resolve("tree");
        for (String name : NAMES) {
            Path file = TestFiles.random(tree.resolve(name).resolve(name), name.length());
            Files.setLastModifiedTime(
                    file, FileTime.from(Instant.ofEpochSecond(1_000_000_000L + name.hashCode() % 1000, 123_456_000)));
            Files.setLastModifiedTime(file.getParent(), FileTime.fromMillis(86_400_000));
        }
        storage.put(tree, "/names/first", Progress.NONE);

        storage.copy("/names/first", "/names/new/+%;&#:? copy");
        storage.remove("/names/first");
        storage.move("/names/new/+%;&#:? copy", "/names/new/\uD83D\uDE00");
        storage.move("/names/new/\uD83D\uDE00", "/names/+ %41");
        storage.remove("/names/+ %41/+%;&#:?");

        DurableFiles.deleteTree(tree.resolve("+%;&#:?"));
        Path back = fetched("/names/+ %41");
        TestFiles.assertSameTree(tree, back);
        for (String name :
                NAMES.stream().filter(name -> !name.equals("+%;&#:?")).toList()) {
            for (String path : List.of(name, name + "/" + name)) {
                assertThat(Files.getLastModifiedTime(back.resolve(path)))
                        .isEqualTo(Files.getLastModifiedTime(tree.resolve(path)));
            }
        }
        assertThat(storage.list("/names")).extracting(Storage.Entry::name).containsExactly("+ %41", "new");
        owner.awaitConfirmed();
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
    }

    @Test
    void anEditThatWouldLoseSomethingIsRefused() throws IOException {
        stored("clash/a", 1);
        stored("clash/d/b", 2);
        long version = owner.allocation().version().number();

        assertRefused(ErrorCode.DUPLICATE_FILE, "/clash/d exists", () -> storage.move("/clash/a", "/clash/d"));
        assertRefused(ErrorCode.DUPLICATE_FILE, "/clash/a exists", () -> storage.copy("/clash/d/b", "/clash/a"));
        assertRefused(ErrorCode.INVALID_PARAMETERS, "inside itself", () -> storage.move("/clash", "/clash/d/e"));
        assertRefused(ErrorCode.DUPLICATE_FILE, "is a file", () -> storage.mkdir("/clash/a/x"));
        assertRefused(ErrorCode.INVALID_PARAMETERS, "own name", () -> storage.move("/clash/a", "/clash/new/"));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "own name",
                () -> storage.put(InputStream.nullInputStream(), "/clash/new/", Progress.NONE));
        assertRefused(ErrorCode.NOT_FOUND, "/clash/x", () -> storage.remove("/clash/x"));
        assertThat(storage.mkdir("/clash/d").commits()).isZero();
        assertThat(owner.allocation().version().number()).isEqualTo(version);
    }

    @ParameterizedTest
    @EnumSource
    void rollbackBringsBackWhatWasReplacedOrRemovedAndWritingGoesOn(Scheme scheme) throws IOException {
        Wallet wallet = net.newWallet(scheme);
        use(
                storage.isEncrypted()
                        ? net.newOwner(wallet, Layout.DEFAULT)
                        : net.newOwner(wallet, Layout.DEFAULT, AllocationOption.PLAIN));

        Path first = stored("undo/file", 300_000);
        storage.put(TestFiles.random(directory.resolve("second"), 200_000), "/undo/file", Progress.NONE);
        owner.awaitConfirmed();

        assertThat(storage.rollback().warnings()).isEmpty();
        assertThat(fetched("/undo/file")).hasSameBinaryContentAs(first);
        assertRefused(ErrorCode.INVALID_OPERATION, "only once", storage::rollback);
        storage.remove("/undo");
        storage.rollback();
        storage.mkdir("/undo/later");

        assertThat(names("/undo")).containsExactly("file", "later");
        assertThat(fetched("/undo/file")).hasSameBinaryContentAs(first);
        owner.awaitConfirmed();
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        assertThat(net.failedChallenges()).isZero();
    }

    @Test
    void everyRangeIsExact() throws IOException {
        int chunk = ContentWriter.CHUNK_BYTES;
        int size = chunk + 2 * SEGMENT + 1001;
        byte[] all = Files.readAllBytes(stored("ranges", size));

        for (int[] range : new int[][] {
            {0, 1},
            {65_535, 2},
            {SEGMENT - 1, SEGMENT + 2},
            {chunk - 1, 2},
            {7, chunk + 9},
            {size - 751, 3},
            {size - 1, 9},
            {size, 1},
            {5, 0}
        }) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            storage.read("/ranges", range[0], range[1], out);
            assertThat(out.toByteArray())
                    .isEqualTo(Arrays.copyOfRange(all, range[0], Math.min(size, range[0] + range[1])));
        }
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "offset",
                () -> storage.read("/ranges", size + 1, 1, OutputStream.nullOutputStream()));
    }

    @Test
    void aThumbnailFollowsItsFileAndChangesWithoutIt() throws IOException {
        Path photo = stored("photo.png", 5000);
        Path small = TestFiles.random(directory.resolve("small"), SEGMENT + 3);
        Path back = directory.resolve("back");

        storage.put(photo, small, "/photo.png", Progress.NONE);
        storage.move("/photo.png", "/album/photo.png");
        storage.getThumbnail("/album/photo.png", back);

        assertThat(back).hasSameBinaryContentAs(small);
        assertThat(storage.stat("/album/photo.png"))
                .extracting(Storage.Info::mediaType, Storage.Info::thumbnailSize, Storage.Info::hash)
                .containsExactly("image/png", SEGMENT + 3L, Hashes.hex(Hashes.sha256(Files.readAllBytes(photo))));
        storage.put(photo, "/album/photo.png", Progress.NONE);
        assertRefused(ErrorCode.NOT_FOUND, "no thumbnail", () -> storage.getThumbnail("/album/photo.png", back));
    }

    @Test
    void puttingAFileAgainMendsItsShardsAndRecordsItsNewTime() throws IOException {
        Path file = stored("again", 3L * SEGMENT);
        String object = owner.objectOf("/again");

        for (int slot = 0; slot < 3; slot++) {
            TestFiles.invert(owner.shardFile(object, slot), 3L * Limits.BLOCK_BYTES - 1, 1);
        }
        // Not by a get, whose report would set repairs going.
        ObjectRecord rotten = owner.record(object);
        ObjectReader reader = new ObjectReader(Layout.DEFAULT, ShardReader.of(owner.allocation(), owner.clients, ""));
        assertRefused(
                ErrorCode.TOO_FEW_SHARDS,
                object,
                () -> reader.read(rotten, 0, rotten.actualFileSize(), (bytes, offset, length) -> {}));
        Files.setLastModifiedTime(file, FileTime.fromMillis(1000));

        storage.put(file, "/again", Progress.NONE);

        assertThat(fetched("/again")).hasSameBinaryContentAs(file);
        assertThat(storage.stat("/again").modified()).isEqualTo(Instant.ofEpochSecond(1));
    }

    @Test
    void aLinkInTheTargetLeadsNoFileOutOfIt() throws IOException {
        stored("linked/sub/file", 10);
        Path outside = Files.createDirectory(directory.resolve("outside"));
        Path target = Files.createDirectory(directory.resolve("target"));
        Files.createSymbolicLink(target.resolve("sub"), outside);

        assertRefused(ErrorCode.IO_ERROR, "symbolic link", () -> storage.get("/linked", target, Progress.NONE));
        assertThat(outside).isEmptyDirectory();
    }

    @Test
    void editorsAndWritersAtOnceLoseNoUpdate() throws IOException {
        stored("busy/moved", 10);
        stored("busy/removed", 20);
        Path same = TestFiles.random(directory.resolve("same"), 5_000_000);
        List<Runnable> writers = List.of(
                () -> storage.move("/busy/moved", "/busy/there"),
                () -> storage.remove("/busy/removed"),
                () -> storage.mkdir("/busy/made"),
                () -> storage.put(same, "/busy/same", Progress.NONE),
                () -> storage.put(same, "/busy/same", Progress.NONE));

        net.interleave();
        owner.clients.parallel().drain(writers, writers.size(), Runnable::run);

        assertThat(names("/busy")).containsExactly("made", "same", "there");
        assertThat(fetched("/busy/same")).hasSameBinaryContentAs(same);
    }
}
