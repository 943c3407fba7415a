package org.shardproof.network.zus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.zus.ZusOperation.delete;
import static org.shardproof.testing.zus.ZusOperation.upload;
import static org.shardproof.testing.zus.ZusReply.items;
import static org.shardproof.testing.zus.ZusReply.values;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusConnection;
import org.shardproof.testing.zus.ZusFile;
import org.shardproof.testing.zus.ZusOperation;
import org.shardproof.testing.zus.ZusReply;

/** The temporary, pre-committed and settled states, step by step, on the wire and on each blobber's disk. */
class TwoPhaseCommitTest extends ZusFixture {
    private static final ZusFile F1 = ZusFile.random("/f1", 100);
    private static final ZusFile F2 = ZusFile.random("/f2", 200);
    private static final ZusFile F3 = ZusFile.random("/f3", 300);
    private static final ZusFile F4 = ZusFile.random("/f4", 400);

    @Test
    void eachCommitSettlesTheOneBefore() {
        ZusAllocation zus = allocate();

        ZusConnection first = zus.connect().stage(upload(F1), upload(F2));
        assertTemporary(zus, first, F1, F2);
        assertListed(zus, List.of(), List.of());
        assertStored(zus);

        first.commit();
        assertDiscarded(zus, first);
        assertListed(zus, List.of(), List.of(F1, F2));
        assertStored(zus, F1, F2);

        ZusConnection second = zus.connect().stage(upload(F3), delete(F2.path()));
        assertTemporary(zus, second, F3);
        assertListed(zus, List.of(), List.of(F1, F2));
        assertStored(zus, F1, F2);

        second.commit();
        assertDiscarded(zus, second);
        assertListed(zus, List.of(F1), List.of(F3));
        assertStored(zus, F1, F2, F3);

        ZusConnection third = zus.connect().stage(upload(F4));
        assertTemporary(zus, third, F4);
        // Without the ledger nothing is redeemed, so the cleanup cannot come between a step and the look at it.
        net.whileLedgerIsDown(() -> {
            long version = third.commit();
            assertDiscarded(zus, third);
            assertListed(zus, List.of(F1, F3), List.of(F4));
            assertStored(zus, F1, F2, F3, F4);
            assertVersion(zus, version);
        });

        awaitDeleted(zus, F2);
        assertStored(zus, F1, F3, F4);
    }

    @Test
    void theEmptyMarkerDiscardsWhatIsPreCommittedAndWhatIsStaged() {
        ZusAllocation zus = allocate().withoutChainFields();
        zus.write(upload(F1), upload(F2));
        JsonNode first = zus.first().latestMarker();
        long version = zus.write(upload(F3), delete(F2.path()));
        assertListed(zus, List.of(F1), List.of(F3));

        ZusConnection pending = zus.connect().stage(upload(F4));
        ZusConnection another = zus.connect().stage(upload(F4));
        assertTemporary(zus, pending, F4);
        net.whileLedgerIsDown(() -> {
            pending.rollBack(marker -> marker.put("size", 0));
            assertDiscarded(zus, pending);
            assertTemporary(zus, another, F4);
            assertListed(zus, List.of(F1, F2), List.of());
            assertStored(zus, F1, F2, F3);
        });
        assertVersion(zus, version);
        assertThat(values(zus.first().latestMarker()))
                .containsEntry(
                        "allocation_root", first.required("allocation_root").asText())
                .containsEntry(
                        "prev_allocation_root",
                        first.required("allocation_root").asText())
                .containsEntry(
                        "file_meta_root", first.required("file_meta_root").asText())
                .containsEntry("size", "0");
        assertThat(zus.first().shard(F2.path())).isEqualTo(F2.shard(zus.first()));

        awaitRedeemed(zus);
        awaitDeleted(zus, F3);
        assertStored(zus, F1, F2);

        zus.write(upload(F3));
        assertListed(zus, List.of(F1, F2), List.of(F3));
        assertStored(zus, F1, F2, F3);
    }

    @Test
    void onlyTheLatestCommitIsUndoneAndOnlyByItsOwnTimestamp() {
        ZusAllocation zus = allocate().only(0);
        ZusBlobber blobber = zus.first();
        Consumer<Consumer<ObjectNode>> refused = amend -> {
            ObjectNode marker = zus.markers().undoing(blobber);
            amend.accept(marker);
            blobber.rollback("undo", zus.markers().signed(marker, zus.owner()))
                    .send()
                    .assertErrorWithoutCode(400, "write_marker_verification_failed");
        };
        zus.write(upload(F1));

        zus.connect().rollBack();
        assertThat(values(blobber.latestMarker()))
                .containsEntry("allocation_root", "")
                .containsEntry("prev_allocation_root", "")
                .containsEntry("file_meta_root", "");
        assertListed(zus, List.of(), List.of());

        long earlier = zus.write(upload(F1));
        long latest = zus.write(upload(F2));
        refused.accept(marker -> marker.put("timestamp", latest + 1));
        refused.accept(marker -> marker.put("size", 1));
        zus.connect().rollBack(marker -> marker.put("size", 0));
        refused.accept(marker -> marker.put("allocation_root", "")
                .put("prev_allocation_root", "")
                .put("timestamp", earlier));

        assertListed(zus, List.of(F1), List.of());
        awaitRedeemed(zus);
    }

    @Test
    void aChallengeOnARolledBackRootKeepsItsDataAndPassesAfterAWriteAndADelete() {
        ZusAllocation zus = allocate().only(0);
        TestNode blobber = net.node(zus.first().id());
        zus.write(upload(F1));
        long version = zus.write(upload(F2));
        awaitRedeemed(zus);
        blobber.worker("challenges").pause();
        Challenge challenge = net.orderChallenge(zus.id(), blobber.id());
        assertThat(values(zus.first().latestMarker()))
                .containsEntry("allocation_root", challenge.allocationRoot().hex());
        assertThat(challenge.timestamp()).isEqualTo(version);

        zus.connect().rollBack();
        awaitRedeemed(zus);
        blobber.worker("write-markers").step();
        blobber.worker("cleanup").step();
        assertListed(zus, List.of(F1), List.of());
        assertStored(zus, F1, F2);

        // A write and a delete come between the challenge and its answer too.
        zus.write(upload(F3));
        zus.write(ZusOperation.delete(F3.path()));
        assertThat(net.ledger.challenge(blobber.id(), challenge.id()).outcome()).isNull();
        blobber.worker("challenges").resume();

        assertThat(net.awaitOutcome(challenge)).isEqualTo(Outcome.PROVED);
        awaitDeleted(zus, F2);
        zus.write(ZusOperation.mkdir("/settles"));
        awaitDeleted(zus, F3);
        assertStored(zus, F1);
        assertThat(net.failedChallenges()).isZero();
    }

    @Test
    void aCommitThatIsUndoneBeforeTheLedgerHearsOfItIsCleanedUp() {
        ZusAllocation zus = allocate().only(0);
        ZusConnection connection = zus.connect().stage(upload(F4));

        net.whileLedgerIsDown(() -> {
            connection.commit();
            connection.rollBack();
            assertStored(zus, F4);
        });

        awaitDeleted(zus, F4);
    }

    private static void assertListed(ZusAllocation zus, List<ZusFile> settled, List<ZusFile> preCommitted) {
        Map<String, String> expected = new HashMap<>();
        settled.forEach(file -> expected.put(file.path(), "false"));
        preCommitted.forEach(file -> expected.put(file.path(), "true"));
        for (ZusBlobber blobber : zus.blobbers()) {
            Map<String, String> listed = items(blobber.list("/").ok().path("list")).stream()
                    .map(ZusReply::values)
                    .collect(Collectors.toMap(file -> file.get("path"), file -> file.get("is_precommit")));
            assertThat(listed).isEqualTo(expected);
        }
    }

    private static void assertVersion(ZusAllocation zus, long timestamp) {
        assertThat(zus.blobbers())
                .extracting(
                        blobber -> blobber.latestMarker().required("timestamp").asLong())
                .containsOnly(timestamp);
    }

    private void assertTemporary(ZusAllocation zus, ZusConnection connection, ZusFile... files) {
        zus.blobbers().forEach(blobber -> assertShards(staging(blobber, connection), blobber, files));
    }

    private void assertDiscarded(ZusAllocation zus, ZusConnection connection) {
        zus.blobbers()
                .forEach(blobber -> assertThat(staging(blobber, connection)).doesNotExist());
    }

    private void assertStored(ZusAllocation zus, ZusFile... files) {
        zus.blobbers().forEach(blobber -> assertShards(store(blobber), blobber, files));
    }

    private void awaitDeleted(ZusAllocation zus, ZusFile file) {
        net.await(
                "the cleanup to delete " + file.path(),
                () -> zus.blobbers().stream()
                        .noneMatch(
                                blobber -> Files.exists(ShardStore.locate(store(blobber), shardName(blobber, file)))));
    }

    /** A connection's folder also has a description of each change. */
    private static void assertShards(Path folder, ZusBlobber blobber, ZusFile... files) {
        assertThat(namesBelow(folder).filter(name -> !name.endsWith(".json")))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(files).map(file -> shardName(blobber, file)).toList());
    }

    private static Stream<String> namesBelow(Path folder) {
        return Stream.ofNullable(folder.toFile().list())
                .flatMap(Stream::of)
                .flatMap(name ->
                        Files.isDirectory(folder.resolve(name)) ? namesBelow(folder.resolve(name)) : Stream.of(name));
    }

    private static String shardName(ZusBlobber blobber, ZusFile file) {
        return file.shard(blobber).length + "-" + file.roots(blobber).validationRoot();
    }

    private Path staging(ZusBlobber blobber, ZusConnection connection) {
        return data(blobber)
                .resolve("staging")
                .resolve(Hashes.sha3(blobber.allocationId() + ":" + connection.id)
                        .hex());
    }

    private Path store(ZusBlobber blobber) {
        return data(blobber).resolve("shards").resolve(blobber.allocationId());
    }

    private Path data(ZusBlobber blobber) {
        return net.node(blobber.id()).folder().resolve("data");
    }
}
