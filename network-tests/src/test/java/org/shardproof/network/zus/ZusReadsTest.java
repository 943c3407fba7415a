package org.shardproof.network.zus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.zus.ZusFile.BLOCK;
import static org.shardproof.testing.zus.ZusOperation.mkdir;
import static org.shardproof.testing.zus.ZusOperation.upload;
import static org.shardproof.testing.zus.ZusReply.each;
import static org.shardproof.testing.zus.ZusReply.fields;
import static org.shardproof.testing.zus.ZusReply.items;
import static org.shardproof.testing.zus.ZusReply.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusFile;
import org.shardproof.testing.zus.ZusOperation;
import org.shardproof.testing.zus.ZusReply;
import org.shardproof.testing.zus.ZusRequest;
import org.shardproof.testing.zus.ZusTree;

/** The routes that list and serve, called by a client that knows only the Züs protocol. */
class ZusReadsTest extends ZusFixture {
    private static final String DIRECTORY_FIELDS =
            "type name path allocation_id file_id hash file_meta_hash lookup_hash"
                    + " path_hash num_of_blocks size actual_file_size chunk_size custom_meta created_at updated_at is_precommit";
    private static final String FILE_FIELDS = DIRECTORY_FIELDS + " validation_root prev_validation_root"
            + " validation_root_signature fixed_merkle_root actual_file_hash actual_file_hash_signature mimetype"
            + " thumbnail_size thumbnail_hash prev_thumbnail_hash actual_thumbnail_size actual_thumbnail_hash"
            + " encrypted_key encrypted_key_point";
    private static final ZusFile PICTURE =
            ZusFile.random("/a/b/picture", 9 * BLOCK + 3).withThumbnail(TestFiles.bytes(1, 999));
    private static final int WIDE = 103;

    private ZusAllocation zus;
    private ZusBlobber blobber;
    private long firstWrite;
    private long secondWrite;

    /** Reads ask one blobber at a time, so one is enough: the one with parity. */
    @BeforeEach
    void store() {

        zus = allocate().only(2);
        blobber = zus.first();
        firstWrite = zus.connect()
                .stage(upload(PICTURE), upload(ZusFile.random("/a.txt", 5)), upload(ZusFile.random("/a0", 5)))
                .stage(upload(ZusFile.random("/a/z", 5)))
                .stage(IntStream.range(0, WIDE)
                        .mapToObj(i -> mkdir("/wide/" + (100 + i)))
                        .toArray(ZusOperation[]::new))
                .commit();
        secondWrite = zus.write(upload(ZusFile.random("/a/c", 5)));
    }

    @Test
    void metaHasEveryFieldOfAListingObject() {
        JsonNode file = blobber.meta(PICTURE.path()).ok();
        JsonNode directory =
                blobber.request("POST", "file/meta").with("path", "/a/b").ok();
        String signature = zus.owner().sign(ZusFile.md5(PICTURE.content()));
        Hash root = PICTURE.roots(blobber).validationRoot();

        assertThat(fields(file)).contains(FILE_FIELDS.split(" "));
        assertThat(values(file))
                .containsEntry("type", "f")
                .containsEntry("name", "picture")
                .containsEntry("lookup_hash", blobber.lookupHash(PICTURE.path()))
                .containsEntry("path_hash", blobber.lookupHash(PICTURE.path()))
                .containsEntry("num_of_blocks", "5")
                .containsEntry("mimetype", "application/x-test")
                .containsEntry("custom_meta", "about picture")
                .containsEntry("actual_file_hash_signature", signature)
                .containsEntry("validation_root_signature", zus.owner().sign(signature + root));
        assertThat(fields(directory)).contains(DIRECTORY_FIELDS.split(" "));
        assertThat(values(directory))
                .containsEntry("type", "d")
                .containsEntry(
                        "path_hash",
                        Hashes.sha3(blobber.lookupHash(PICTURE.path())).hex())
                .containsEntry("num_of_blocks", "5")
                .containsEntry("actual_file_size", "" + PICTURE.content().length);
        blobber.meta("/absent").send().assertError("not_found");
        blobber.request("POST", "file/meta").send().assertError("invalid_parameters");
    }

    @Test
    void aThumbnailIsListedAndServed() {
        assertThat(values(blobber.meta(PICTURE.path()).ok()))
                .containsEntry("thumbnail_size", "500")
                .containsEntry("thumbnail_hash", PICTURE.thumbnailHash(blobber))
                .containsEntry("actual_thumbnail_size", "999")
                .containsEntry("actual_thumbnail_hash", ZusFile.md5(PICTURE.thumbnail()));
        assertThat(blobber.download(PICTURE.path(), 0, 1)
                        .header("X-Mode", "thumbnail")
                        .send()
                        .bytes())
                .isEqualTo(PICTURE.thumbnailShard(blobber));
        blobber.download("/a.txt", 0, 1).header("X-Mode", "thumbnail").send().assertPlainError("not_found");
    }

    @Test
    void aListComesInPagesOfAtMostAHundred() {
        BiFunction<Integer, Integer, List<String>> page = (offset, limit) -> each(
                blobber.list("/wide")
                        .with("offset", offset)
                        .with("limit", limit)
                        .ok()
                        .path("list"),
                "/name");
        JsonNode bare =
                blobber.request("GET", "file/list").with("path", "/wide").ok();

        assertThat(page.apply(1, 2)).containsExactly("101", "102");
        assertThat(page.apply(0, 1000)).hasSize(100);
        assertThat(page.apply(100, 100)).containsExactly("200", "201", "202");
        assertThat(page.apply(WIDE, 100)).isEmpty();
        assertThat(page.apply(0, 0)).hasSize(WIDE);
        assertThat(page.apply(0, -1)).hasSize(WIDE);
        assertThat(bare.path("list")).isEmpty();
        assertThat(values(bare.required("meta_data"))).containsEntry("path", "/wide");
        assertThat(bare.required("allocation_root"))
                .isEqualTo(blobber.latestMarker().required("allocation_root"));
        blobber.list("/absent").send().assertError("not_found");
    }

    @Test
    void refsKeepToTheirDirectoryAndFilterByLevelAndType() {
        assertThat(blobber.paths("/a")).containsExactly("/a", "/a/b", "/a/b/picture", "/a/c", "/a/z");
        assertThat(paths(blobber.refs("/", "regular").with("level", 1))).containsExactly("/");
        assertThat(paths(blobber.refs("/", "regular").with("level", 2)))
                .containsExactly("/a", "/a.txt", "/a0", "/wide");
        assertThat(paths(blobber.refs("/a", "regular").with("fileType", "d"))).containsExactly("/a", "/a/b");
        assertThat(paths(blobber.refs("/a", "regular").with("fileType", "f").with("level", 3)))
                .containsExactly("/a/c", "/a/z");
        assertThat(paths(blobber.request("GET", "file/refs")
                        .with("path_hash", blobber.lookupHash("/a/b"))
                        .with("refType", "regular")
                        .with("fileType", "")
                        .with("level", 0)
                        .with("offsetPath", "")
                        .with("offsetDate", "")
                        .with("updatedDate", "")))
                .containsExactly("/a/b", "/a/b/picture");
        blobber.refs("/", "other").send().assertError("invalid_parameters");
    }

    @Test
    void refsArePagedByPathAndSpellTheirFieldsTheirOwnWay() {
        JsonNode first = blobber.refs("/", "regular").with("pageLimit", 3).ok();
        JsonNode second = blobber.refs("/", "regular")
                .with("pageLimit", 3)
                .with("offsetPath", first.required("offset_path").asText())
                .ok();
        JsonNode usual = blobber.refs("/", "regular").ok();
        JsonNode picture = second.required("refs").get(1);

        assertThat(each(first.required("refs"), "/path")).containsExactly("/", "/a", "/a.txt");
        assertThat(each(second.required("refs"), "/path")).containsExactly("/a/b", "/a/b/picture", "/a/c");
        assertThat(usual.required("refs")).hasSize(100);
        assertThat(values(usual)).containsEntry("total_pages", "2").containsKey("offset_date");
        assertThat(usual.required("latest_write_marker")).isEqualTo(blobber.latestMarker());
        assertThat(values(picture))
                .containsEntry("num_blocks", "5")
                .containsEntry("parent_path", "/a/b")
                .containsEntry("level", "4")
                .containsEntry(
                        "FileMetaHash",
                        blobber.meta(PICTURE.path())
                                .ok()
                                .required("file_meta_hash")
                                .asText())
                .containsKeys("id", "allocation_root", "validation_root", "actual_file_hash_signature")
                .doesNotContainKeys("num_of_blocks", "encrypted_key");
    }

    @Test
    void updatedRefsArePagedByTimeAndThenPath() {
        Supplier<ZusRequest> files = () -> blobber.refs("/a", "updated").with("fileType", "f");
        JsonNode first = files.get().with("pageLimit", 1).ok();

        assertThat(each(first.required("refs"), "/path")).containsExactly("/a/b/picture");
        assertThat(first.required("offset_date").asLong()).isEqualTo(firstWrite);
        assertThat(paths(files.get()
                        .with("offsetPath", first.required("offset_path").asText())
                        .with("offsetDate", Instant.ofEpochSecond(firstWrite))))
                .containsExactly("/a/z", "/a/c");
        assertThat(paths(files.get().with("updatedDate", Instant.ofEpochSecond(firstWrite))))
                .containsExactly("/a/c");
        assertThat(paths(files.get().with("updatedDate", Instant.ofEpochSecond(secondWrite))))
                .isEmpty();
    }

    @Test
    void aReferencePathOpensOnlyTheWayToItsPaths() {
        JsonNode tree = blobber.request("GET", "file/referencepath")
                .with("path", "/a/absent/below")
                .ok();

        assertThat(values(tree)).containsEntry("version", "v2");
        assertThat(tree.required("latest_write_marker")).isEqualTo(blobber.latestMarker());
        assertThat(each(tree.required("list"), "/meta_data/path")).containsExactly("/a", "/a.txt", "/a0", "/wide");
        assertThat(each(tree.requiredAt("/list/0/list"), "/meta_data/path")).containsExactly("/a/b", "/a/c", "/a/z");
        assertThat(fields(tree.requiredAt("/list/0/list/0"))).containsExactly("meta_data");
        assertThat(fields(tree.requiredAt("/list/3"))).containsExactly("meta_data");
        blobber.request("GET", "file/referencepath").with("paths", "[").send().assertError("invalid_parameters");
    }

    @Test
    void theObjectTreeHashesToTheMarkersRoots() {
        JsonNode whole = blobber.objectTree("/").ok();
        ZusTree tree = new ZusTree(blobber, "");
        tree.load(whole);
        tree.distrust();

        assertThat(tree.fold("/").required("hash")).isEqualTo(whole.requiredAt("/latest_write_marker/allocation_root"));
        assertThat(tree.fold("/").required("file_meta_hash"))
                .isEqualTo(whole.requiredAt("/latest_write_marker/file_meta_root"));
        assertThat(each(blobber.objectTree("/a/b").ok().required("list"), "/meta_data/path"))
                .containsExactly(PICTURE.path());
        blobber.objectTree("/absent").send().assertErrorWithoutCode(404, "not_found");
        blobber.request("GET", "file/objecttree").send().assertErrorWithoutCode(400, "invalid_parameters");
    }

    @Test
    void everyRangeIsServedPlainOrWithItsProof() throws IOException {
        byte[] shard = PICTURE.shard(blobber);
        for (int first = 0; first < 5; first++) {
            for (int blocks = 1; first + blocks <= 6; blocks++) {
                byte[] expected =
                        Arrays.copyOfRange(shard, first * BLOCK, Math.min(shard.length, (first + blocks) * BLOCK));
                JsonNode proof = blobber.download(PICTURE.path(), first, blocks)
                        .header("X-Verify-Download", true)
                        .ok();

                assertThat(blobber.download(PICTURE.path(), first, blocks)
                                .send()
                                .bytes())
                        .isEqualTo(expected);
                assertThat(proof.required("Data").binaryValue()).isEqualTo(expected);
                assertThat(rangeProof(proof)
                                .proves(PICTURE.roots(blobber).validationRoot(), shard.length, first, blocks))
                        .isTrue();
            }
        }
        assertThat(blobber.download(PICTURE.path(), 1, 2)
                        .header("X-Verify-Download", true)
                        .ok()
                        .required("Indexes"))
                .hasToString("[[0,1],[],[1]]");
    }

    @Test
    void aDownloadTakesAPathAndRefusesInPlainText() {
        assertThat(blobber.download("", 0, 500)
                        .without("X-Path-Hash")
                        .header("X-Path", PICTURE.path())
                        .send()
                        .bytes())
                .isEqualTo(PICTURE.shard(blobber));
        blobber.download(PICTURE.path(), 0, 501).send().assertPlainError("limit_exceeded");
        blobber.download(PICTURE.path(), 5, 1).send().assertPlainError("invalid_parameters");
        blobber.download(PICTURE.path(), -1, 1).send().assertPlainError("invalid_parameters");
        blobber.download("/a", 0, 1).send().assertPlainError("not_found");
        blobber.download("/absent", 0, 1).send().assertPlainError("not_found");
    }

    @Test
    void readMarkersCountUpAndReachTheLedger() {
        String owner = zus.owner().id();
        Supplier<JsonNode> onLedger = () -> zusLedger()
                .contract("latestreadmarker")
                .with("client", owner)
                .with("blobber", blobber.id())
                .with("allocation", zus.id())
                .ok();
        assertThat(onLedger.get()).hasToString("{}");
        ObjectNode marker = blobber.readMarker(owner, 5, 5);

        JsonNode bought = blobber.redeem(marker).ok();
        ZusReply stale = blobber.redeem(blobber.readMarker(owner, 7, 3)).send();

        assertThat(values(bought)).containsEntry("success", "true");
        assertThat(values(bought.required("latest_rm"))).isEqualTo(values(marker));
        assertThat(stale.status()).isEqualTo(400);
        assertThat(values(stale.json())).containsEntry("success", "false");
        assertThat(stale.json().required("latest_rm")).isEqualTo(bought.required("latest_rm"));
        blobber.redeem(marker.deepCopy().put("counter", 50)).send().assertPlainError("invalid_signature");
        blobber.redeem(marker).without("X-Read-Marker").send().assertPlainError("invalid_parameters");
        blobber.redeem(blobber.readMarker(owner, 8, 3)).ok();
        net.await(
                "the read marker to be redeemed",
                () -> onLedger.get().path("counter").asLong() == 8);
    }

    private static List<String> paths(ZusRequest refs) {
        return each(refs.ok().path("refs"), "/path");
    }

    private static RangeProof rangeProof(JsonNode reply) throws IOException {
        List<List<byte[]>> nodes = items(reply.required("Nodes")).stream()
                .map(level -> each(level, "").stream()
                        .map(Base64.getDecoder()::decode)
                        .toList())
                .toList();
        return new RangeProof(nodes, List.of(), reply.required("Data").binaryValue());
    }
}
