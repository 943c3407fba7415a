package org.shardproof.network.zus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.zus.ZusFile.BLOCK;
import static org.shardproof.testing.zus.ZusOperation.copy;
import static org.shardproof.testing.zus.ZusOperation.delete;
import static org.shardproof.testing.zus.ZusOperation.mkdir;
import static org.shardproof.testing.zus.ZusOperation.move;
import static org.shardproof.testing.zus.ZusOperation.rename;
import static org.shardproof.testing.zus.ZusOperation.update;
import static org.shardproof.testing.zus.ZusOperation.upload;
import static org.shardproof.testing.zus.ZusReply.each;
import static org.shardproof.testing.zus.ZusReply.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusConnection;
import org.shardproof.testing.zus.ZusFile;
import org.shardproof.testing.zus.ZusOperation;
import org.shardproof.testing.zus.ZusReply;

/** The routes that change an allocation, called by a client that knows only the Züs protocol. */
class ZusRoutesTest extends ZusFixture {

    private ZusAllocation zus;
    private ZusBlobber blobber;

    /** Blobbers do not talk to each other, so one is enough for most of these. */
    @BeforeEach
    void store() {

        zus = allocate().only(0);
        blobber = zus.first();
        zus.write(mkdir("/taken"), upload(ZusFile.random("/taken/file", 10)));
    }

    @Test
    void chunksOutOfOrderMakeTheShardOnEveryBlobber() {
        ZusFile file = ZusFile.random("/chunks/large", 7 * BLOCK + 1);
        ZusFile empty = ZusFile.of("/chunks/empty", new byte[0]);
        ZusAllocation whole = allocate();

        whole.write(upload(file), upload(empty));

        assertThat(whole.blobbers()).allSatisfy(each -> {
            assertThat(each.shard(file.path())).isEqualTo(file.shard(each));
            assertThat(each.shard(empty.path())).hasSize(16).isEqualTo(empty.shard(each));
            assertThat(each.latestMarker().required("file_meta_root"))
                    .isEqualTo(whole.first().latestMarker().required("file_meta_root"));
        });
        assertThat(values(whole.first().meta(empty.path()).ok()))
                .containsEntry("actual_file_size", "32")
                .containsEntry("actual_file_hash", "d41d8cd98f00b204e9800998ecf8427e");
    }

    @Test
    void stagingAnswersInTheShapesOfZus() {
        ZusFile file = ZusFile.random("/staged", 3 * BLOCK);
        JsonNode opened = blobber.request("POST", "connection/create")
                .with("connection_id", "shapes")
                .ok();

        assertThat(values(opened))
                .containsEntry("connection_id", "shapes")
                .containsEntry(
                        "allocation_root",
                        blobber.latestMarker().required("allocation_root").asText());
        assertThat(values(upload(file).tryOn(blobber).ok()))
                .containsEntry("filename", "staged")
                .containsEntry("size", "" + file.shard(blobber).length)
                .containsEntry(
                        "validation_root", file.roots(blobber).validationRoot().hex())
                .containsEntry(
                        "fixed_merkle_root",
                        file.roots(blobber).fixedMerkleRoot().hex())
                .containsKeys("hash", "upload_length", "upload_offset");
        assertThat(List.of(
                        delete("/taken/file"),
                        rename("/taken/file", "other"),
                        move("/taken/file", "/"),
                        copy("/taken/file", "/"),
                        mkdir("/file")))
                .allSatisfy(operation ->
                        assertThat(values(operation.tryOn(blobber).ok())).containsEntry("filename", "file"));
        blobber.meta("/staged").send().assertError("not_found");
    }

    @Test
    void whatCannotBeDoneIsRefusedWhenItIsStaged() {
        upload(ZusFile.random("/taken/file", 11)).tryOn(blobber).assertError("duplicate_file");
        upload(ZusFile.random("/taken/../out", 11)).tryOn(blobber).assertError("invalid_parameters");
        upload(ZusFile.random("/huge", 3 << 20)).tryOn(blobber).assertError("max_allocation_size");
        mkdir("/taken").tryOn(blobber).assertError("directory_exists");
        mkdir("relative").tryOn(blobber).assertError("invalid_parameters");
        delete("/absent").tryOn(blobber).assertError("not_found");
        rename("/absent", "other").tryOn(blobber).assertError("not_found");
        rename("/taken/file", "a/b").tryOn(blobber).assertError("invalid_parameters");
        copy("/taken/file", "/taken").tryOn(blobber).assertError("duplicate_file");
        move("/taken", "/taken/below").tryOn(blobber).assertError("invalid_parameters");
        blobber.request("POST", "connection/create").send().assertError("invalid_parameters");
        ZusFile.random("/gap", 3 * BLOCK).part(blobber, "POST", "gap", 1).send().assertError("shard_root_mismatch");
    }

    @Test
    void updateRenameAndMoveKeepIdsAndACopyGetsNewOnes() {
        ZusFile before = ZusFile.random("/edit/dir/file", 100);
        ZusFile after = ZusFile.random("/edit/dir/file", 2 * BLOCK + 1);
        long created = zus.write(upload(before), mkdir("/edit/dir/hollow"));
        String id = blobber.meta(before.path()).ok().required("file_id").asText();

        long updated = zus.write(update(after));
        assertThat(values(blobber.meta(after.path()).ok()))
                .containsEntry(
                        "prev_validation_root",
                        before.roots(blobber).validationRoot().hex())
                .containsEntry("created_at", "" + created)
                .containsEntry("updated_at", "" + updated);
        zus.write(rename("/edit/dir", "renamed"));
        zus.write(move("/edit/renamed", "/edit/new/parent"));
        zus.write(copy("/edit/new/parent/renamed", "/edit/copies"));

        assertThat(blobber.paths("/edit"))
                .containsExactly(
                        "/edit",
                        "/edit/copies",
                        "/edit/copies/renamed",
                        "/edit/copies/renamed/file",
                        "/edit/copies/renamed/hollow",
                        "/edit/new",
                        "/edit/new/parent",
                        "/edit/new/parent/renamed",
                        "/edit/new/parent/renamed/file",
                        "/edit/new/parent/renamed/hollow");
        assertThat(values(blobber.meta("/edit/new/parent/renamed/file").ok())).containsEntry("file_id", id);
        assertThat(values(blobber.meta("/edit/copies/renamed/file").ok())).doesNotContainEntry("file_id", id);
        assertThat(values(blobber.meta("/edit/copies/renamed/hollow").ok())).containsEntry("custom_meta", "a folder");

        zus.write(delete("/edit/new"));
        assertThat(blobber.paths("/edit")).hasSize(5);
        assertThat(blobber.shard("/edit/copies/renamed/file")).isEqualTo(after.shard(blobber));
    }

    @Test
    void oneConnectionCarriesOperationsOfEveryKind() {
        zus.write(Stream.of("updated", "deleted", "renamed", "moved", "copied")
                .map(name -> upload(ZusFile.random("/many/" + name, 20)))
                .toArray(ZusOperation[]::new));
        ZusFile updated = ZusFile.random("/many/updated", 30);

        zus.write(
                mkdir("/many/to"),
                upload(ZusFile.random("/many/to/new", 1)),
                update(updated),
                delete("/many/deleted"),
                rename("/many/renamed", "called"),
                move("/many/moved", "/many/to"),
                copy("/many/copied", "/many/to"));

        assertThat(blobber.paths("/many"))
                .containsExactly(
                        "/many",
                        "/many/called",
                        "/many/copied",
                        "/many/to",
                        "/many/to/copied",
                        "/many/to/moved",
                        "/many/to/new",
                        "/many/updated");
        assertThat(blobber.shard(updated.path())).isEqualTo(updated.shard(blobber));
    }

    @Test
    void theLastWordOnAPathCounts() {
        ZusAllocation one = allocate().only(0);
        one.write(upload(ZusFile.random("/file", 10)));
        ZusFile last = ZusFile.random("/file", 30);

        one.write(update(ZusFile.random("/file", 20)), delete("/file"), update(last));

        assertThat(one.first().shard("/file")).isEqualTo(last.shard(one.first()));
        one.write(delete("/"));
        assertThat(values(one.first().latestMarker()))
                .containsEntry("allocation_root", Hashes.sha3(one.id() + ":/:").hex())
                .containsEntry("chain_size", "0");
    }

    @Test
    void awkwardNamesSurviveFormsAndQueries() {
        // U+FF5E sorts before an emoji by bytes, and after it by Java's chars.
        List<String> paths = Stream.of(
                        " a b ",
                        "%2F+%",
                        "-.x",
                        "=?utf-8?B?!?=",
                        "A",
                        "a",
                        "a;b&c=d#e:f?{g}",
                        "e\u0301",
                        "q\"; name=\"x'\\",
                        "\u00e9",
                        "\u65e5\u672c",
                        "\uff5e",
                        "\ud83d\ude00")
                .map(name -> "/names/" + name)
                .toList();

        zus.write(paths.stream().map(path -> upload(ZusFile.random(path, 3))).toArray(ZusOperation[]::new));

        assertThat(each(blobber.list("/names").ok().required("list"), "/path")).isEqualTo(paths);
        assertThat(paths).allSatisfy(path -> {
            assertThat(blobber.paths(path)).containsExactly(path);
            assertThat(blobber.shard(path)).isEqualTo(ZusFile.random(path, 3).shard(blobber));
        });
        zus.write(paths.stream().map(ZusOperation::delete).toArray(ZusOperation[]::new));
        assertThat(blobber.paths("/names")).containsExactly("/names");
    }

    @Test
    void theLockHasOneHolderAndACommitDoesNotNeedIt() {
        JsonNode granted = blobber.lock("first").ok();
        assertThat(granted.required("status").asInt()).isEqualTo(2);
        assertThat(values(blobber.lock("second").ok()))
                .containsEntry("status", "1")
                .containsEntry("created_at", granted.required("created_at").asText());
        assertThat(blobber.unlock("second").send().bytes()).isEmpty();
        assertThat(values(blobber.lock("second").ok())).containsEntry("status", "1");
        assertThat(values(blobber.lock("first").ok())).containsEntry("status", "2");
        blobber.request("POST", "writemarker/lock").send().assertPlainError("invalid_parameters");

        ZusConnection unlocked = zus.connect().stage(mkdir("/unlocked"));
        assertThat(values(commit(blobber, unlocked, unlocked.nextTimestamp(), marker -> {})
                        .ok()))
                .containsEntry("success", "true");
        blobber.unlock("first").send().bytes();
        assertThat(values(blobber.lock("second").ok())).containsEntry("status", "2");
        assertThat(blobber.unlock("second").send().bytes()).isEmpty();
    }

    @Test
    void aCommitIsRefusedForEachThingThatItsMarkerGetsWrong() {
        ZusConnection connection = zus.connect().stage(upload(ZusFile.random("/checked", 50)));
        long timestamp = connection.nextTimestamp();
        JsonNode before = blobber.latestMarker();
        String wrong = Hashes.sha3("wrong").hex();
        BiConsumer<String, Consumer<ObjectNode>> refused =
                (code, amend) -> commit(blobber, connection, timestamp, amend).assertErrorWithoutCode(400, code);

        refused.accept("allocation_root_mismatch", marker -> marker.put("prev_allocation_root", wrong));
        refused.accept("file_meta_root_mismatch", marker -> marker.put("file_meta_root", wrong));
        refused.accept("chain_hash_mismatch", marker -> marker.put("chain_hash", wrong));
        refused.accept("invalid_chain_size", marker -> marker.put("chain_size", 1));
        refused.accept("invalid_chain_size", marker -> marker.put("size", 1));
        refused.accept("write_marker_verification_failed", marker -> marker.put("blobber_id", wrong));
        refused.accept("write_marker_verification_failed", marker -> marker.put("timestamp", timestamp + 3600));
        refused.accept("write_marker_verification_failed", marker -> marker.put("timestamp", 1));
        ZusConnection.Draft draft = connection.draft(blobber, timestamp);
        JsonNode marker = zus.markers().signed(draft.marker(), zus.owner());
        BiFunction<String, JsonNode, ZusReply> send =
                (id, ids) -> blobber.commit(id, marker, ids).send();
        send.apply("unknown", draft.fileIds()).assertErrorWithoutCode(400, "invalid_operation");
        send.apply(connection.id, ZusReply.JSON.createObjectNode()).assertErrorWithoutCode(400, "invalid_parameters");
        send.apply(
                        connection.id,
                        draft.fileIds()
                                .deepCopy()
                                .put("/checked", UUID.randomUUID().toString()))
                .assertErrorWithoutCode(400, "allocation_root_mismatch");
        assertThat(blobber.latestMarker()).isEqualTo(before);

        JsonNode reply = send.apply(connection.id, draft.fileIds()).ok();

        assertThat(reply.required("allocation_root")).isEqualTo(marker.required("allocation_root"));
        assertThat(reply.requiredAt("/write_marker/WM/signature")).isEqualTo(marker.required("signature"));
        JsonNode markers = blobber.markers();
        assertThat(values(markers)).containsEntry("version", "v2");
        assertThat(markers.required("prev_write_marker")).isEqualTo(before);
        assertThat(values(markers.required("latest_write_marker")))
                .containsAllEntriesOf(values(draft.marker().deepCopy().without(List.of("chain_length", "version"))));
    }

    @Test
    void aCommitCannotOverfillTheAllocation() {
        ZusAllocation small = allocate(input -> input.put("size", 1 << 20)).only(0);
        ZusConnection connection = small.connect()
                .stage(upload(ZusFile.random("/half", 1 << 19)), upload(ZusFile.random("/more", (1 << 19) + 1)));

        commit(small.first(), connection, connection.nextTimestamp(), marker -> {})
                .assertErrorWithoutCode(400, "max_allocation_size");

        assertThat(values(small.first().markers()))
                .containsEntry("latest_write_marker", "null")
                .containsEntry("prev_write_marker", "null");
    }

    @Test
    void eachFileOptionAllowsItsOwnOperation() {
        List<ZusOperation> byBit = List.of(
                upload(ZusFile.random("/new", 5)),
                delete("/dir"),
                update(ZusFile.random("/file", 6)),
                move("/file", "/dir"),
                copy("/file", "/dir"),
                rename("/file", "other"));
        // No two of the five higher bits are set alike in all three, so a swap would show.
        IntStream.of(0b001011, 0b110011, 0b100101).forEach(options -> {
            ZusAllocation limited = allocate(
                            input -> input.put("file_options_changed", true).put("file_options", options))
                    .only(0);
            limited.write(upload(ZusFile.random("/file", 5)), mkdir("/dir"));
            for (int bit = 0; bit < byBit.size(); bit++) {
                ZusReply reply = byBit.get(bit).tryOn(limited.first());
                if ((options >> bit & 1) == 1) {
                    reply.ok();
                } else {
                    reply.assertError("invalid_operation");
                }
            }
        });
        ZusBlobber frozen = allocate(
                        input -> input.put("file_options_changed", true).put("file_options", 62))
                .first();
        byBit.get(0).tryOn(frozen).assertError("invalid_operation");
    }

    @Test
    void markersWithoutChainFieldsAreRedeemedAndPassAChallenge() {
        ZusAllocation old = allocate().withoutChainFields();
        long timestamp = old.write(upload(ZusFile.random("/file", 100)));
        awaitRedeemed(old);

        Challenge drawn = net.orderChallenge(old.id(), new NodeId(old.first().id()));

        assertThat(old.first().latestMarker().path("chain_hash").asText()).isEmpty();
        assertThat(drawn.timestamp()).isEqualTo(timestamp);
        assertThat(net.awaitOutcome(drawn)).isEqualTo(Outcome.PROVED);
    }

    private ZusReply commit(ZusBlobber to, ZusConnection connection, long timestamp, Consumer<ObjectNode> amend) {
        ZusConnection.Draft draft = connection.draft(to, timestamp);
        amend.accept(draft.marker());
        return to.commit(connection.id, zus.markers().signed(draft.marker(), to.wallet()), draft.fileIds())
                .send();
    }
}
