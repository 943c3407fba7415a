package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Inspection;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;

/** Everything that an owner can do with files, under a bls0chain wallet. */
@Order(6)
class EditsIT extends SdkFixture {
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

    @Override
    Wallet owner() {
        return Wallet.generate(Scheme.BLS0CHAIN, new Random(3));
    }

    @Test
    void namesAndTimesSurviveCopyMoveAndRemove() throws IOException {
        Path tree = directory.resolve("tree");
        for (String name : NAMES) {
            Path file = TestFiles.random(tree.resolve(name).resolve(name), name.length());
            Files.setLastModifiedTime(
                    file, FileTime.from(Instant.ofEpochSecond(1_000_000_000L + name.hashCode() % 1000, 123_456_000)));
            Files.setLastModifiedTime(file.getParent(), FileTime.fromMillis(86_400_000));
        }
        net.storage.put(tree, "/names/first", Progress.NONE);

        net.storage.copy("/names/first", "/names/new/+%;&#:? copy");
        net.storage.remove("/names/first");
        net.storage.move("/names/new/+%;&#:? copy", "/names/new/\uD83D\uDE00");
        net.storage.move("/names/new/\uD83D\uDE00", "/names/+ %41");
        net.storage.remove("/names/+ %41/+%;&#:?");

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
        assertThat(net.storage.list("/names")).extracting(Storage.Entry::name).containsExactly("+ %41", "new");
        net.awaitSealed();
        net.awaitPass(net.slot(0).name());
    }

    @Test
    void anEditThatWouldLoseSomethingIsRefused() throws IOException {
        stored("clash/a", 1);
        stored("clash/d/b", 2);
        long version = net.allocation().version().number();

        TestNetwork.assertRefused(
                ErrorCode.DUPLICATE_FILE, "/clash/d exists", () -> net.storage.move("/clash/a", "/clash/d"));
        TestNetwork.assertRefused(
                ErrorCode.DUPLICATE_FILE, "/clash/a exists", () -> net.storage.copy("/clash/d/b", "/clash/a"));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS, "inside itself", () -> net.storage.move("/clash", "/clash/d/e"));
        TestNetwork.assertRefused(ErrorCode.DUPLICATE_FILE, "is a file", () -> net.storage.mkdir("/clash/a/x"));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS, "own name", () -> net.storage.move("/clash/a", "/clash/new/"));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "own name",
                () -> net.storage.put(directory.resolve("in/clash/a"), "/clash/new/", Progress.NONE));
        TestNetwork.assertRefused(ErrorCode.NOT_FOUND, "/clash/x", () -> net.storage.remove("/clash/x"));
        assertThat(net.storage.mkdir("/clash/d").commits()).isZero();
        assertThat(net.allocation().version().number()).isEqualTo(version);
    }

    @Test
    void rollbackBringsBackWhatWasReplacedOrRemovedAndWritingGoesOn() throws IOException {
        long failed = net.failures();
        Path first = stored("undo/file", 300_000);
        net.storage.put(TestFiles.random(directory.resolve("second"), 200_000), "/undo/file", Progress.NONE);
        net.awaitSealed();

        assertThat(net.storage.rollback().warnings()).isEmpty();
        assertThat(fetched("/undo/file")).hasSameBinaryContentAs(first);
        TestNetwork.assertRefused(ErrorCode.INVALID_OPERATION, "only once", net.storage::rollback);
        net.storage.remove("/undo");
        net.storage.rollback();
        net.storage.mkdir("/undo/later");

        assertThat(names("/undo")).containsExactly("file", "later");
        assertThat(fetched("/undo/file")).hasSameBinaryContentAs(first);
        net.awaitSealed();
        net.awaitPass(net.slot(0).name());
        assertThat(net.failures()).isEqualTo(failed);
    }

    @Test
    void everyRangeIsExact() throws IOException {
        int size = 2 * SEGMENT + 1001;
        byte[] all = Files.readAllBytes(stored("ranges", size));

        for (int[] range : new int[][] {
            {0, 1}, {65_535, 2}, {SEGMENT - 1, SEGMENT + 2}, {2 * SEGMENT + 250, 3}, {size - 1, 9}, {size, 1}, {5, 0}
        }) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            net.storage.read("/ranges", range[0], range[1], out);
            assertThat(out.toByteArray())
                    .isEqualTo(Arrays.copyOfRange(all, range[0], Math.min(size, range[0] + range[1])));
        }
        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "offset",
                () -> net.storage.read("/ranges", size + 1, 1, OutputStream.nullOutputStream()));
    }

    @Test
    void aThumbnailFollowsItsFileAndChangesWithoutIt() throws IOException {
        Path photo = stored("photo.png", 5000);
        Path small = TestFiles.random(directory.resolve("small"), SEGMENT + 3);
        Path back = directory.resolve("back");

        net.storage.put(photo, small, "/photo.png", Progress.NONE);
        net.storage.move("/photo.png", "/album/photo.png");
        net.storage.getThumbnail("/album/photo.png", back);

        assertThat(back).hasSameBinaryContentAs(small);
        assertThat(net.storage.stat("/album/photo.png"))
                .extracting(Storage.Info::mediaType, Storage.Info::thumbnailSize, Storage.Info::hash)
                .containsExactly("image/png", SEGMENT + 3L, Hashes.hex(Hashes.sha256(Files.readAllBytes(photo))));
        net.storage.put(photo, "/album/photo.png", Progress.NONE);
        TestNetwork.assertRefused(
                ErrorCode.NOT_FOUND, "no thumbnail", () -> net.storage.getThumbnail("/album/photo.png", back));
    }

    @Test
    void puttingAFileAgainMendsItsShardsAndRecordsItsNewTime() throws IOException {
        Path file = stored("again", 3L * SEGMENT);

        for (int slot = 0; slot < 3; slot++) {
            TestFiles.invert(net.shardFile("/again", slot), 3L * Limits.BLOCK_BYTES - 1, 1);
        }
        // Not by a get, whose report would set repairs going.
        ObjectRecord rotten = new VerifiedTree(net.ledger, net.allocation()).require("/again");
        ObjectReader reader = new ObjectReader(Layout.DEFAULT, ShardReader.of(net.allocation(), net.clients, ""));
        TestNetwork.assertRefused(
                ErrorCode.TOO_FEW_SHARDS,
                "/again",
                () -> reader.read(rotten, 0, rotten.actualFileSize(), (bytes, offset, length) -> {}));
        Files.setLastModifiedTime(file, FileTime.fromMillis(1000));

        net.storage.put(file, "/again", Progress.NONE);

        assertThat(fetched("/again")).hasSameBinaryContentAs(file);
        assertThat(net.storage.stat("/again").modified()).isEqualTo(Instant.ofEpochSecond(1));
    }

    @Test
    void aLinkInTheTargetLeadsNoFileOutOfIt() throws IOException {
        stored("linked/sub/file", 10);
        Path outside = Files.createDirectory(directory.resolve("outside"));
        Path target = Files.createDirectory(directory.resolve("target"));
        Files.createSymbolicLink(target.resolve("sub"), outside);

        TestNetwork.assertRefused(
                ErrorCode.IO_ERROR, "symbolic link", () -> net.storage.get("/linked", target, Progress.NONE));
        assertThat(outside).isEmptyDirectory();
    }

    @Test
    void aBlobbersOwnListingsAgreeWithTheLedger() throws IOException {
        stored("listed/a/b", 10);
        Function<Inspection, JsonNode> reply = view -> {
            List<String> pages = new ArrayList<>();
            net.storage.inspect(net.slot(2).name(), view, "/listed", pages::add);
            assertThat(pages).hasSize(1);
            return Json.parse(pages.get(0), JsonNode.class);
        };
        String root = net.allocation().version().root(2);

        assertThat(reply.apply(Inspection.META).get("actual_file_size").asLong())
                .isEqualTo(10);
        assertThat(reply.apply(Inspection.LIST).at("/list/0/name").asText()).isEqualTo("a");
        assertThat(reply.apply(Inspection.REFS).get("refs").findValuesAsText("path"))
                .containsExactly("/listed", "/listed/a", "/listed/a/b");
        assertThat(reply.apply(Inspection.OBJECT_TREE)
                        .at("/list/0/list/0/meta_data/actual_file_hash")
                        .asText())
                .isEqualTo(net.storage.stat("/listed/a/b").hash());
        assertThat(reply.apply(Inspection.REFERENCE_PATH).at("/meta_data/hash").asText())
                .isEqualTo(root);
        assertThat(reply.apply(Inspection.MARKERS)
                        .at("/latest_write_marker/allocation_root")
                        .asText())
                .isEqualTo(root);
    }
}
