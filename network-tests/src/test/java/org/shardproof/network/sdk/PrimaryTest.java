package org.shardproof.network.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** An allocation of 2+1 with a primary. */
class PrimaryTest extends StorageFixture {
    private static final int PRIMARY = Layout.PRIMARY;

    /** Three windows, the last of them with padding. */
    private static final int BYTES = 4_500_001;

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 1), AllocationOption.PRIMARY, AllocationOption.PLAIN);
    }

    /** Adds up the bytes that are sent to the primary, under true, and to all other nodes. */
    private Transport counting(Map<Boolean, Long> sent, Allocation.Slot primary) {
        return exchange -> {
            sent.merge(
                    goesTo(exchange, primary),
                    exchange.body().stream().mapToLong(part -> part.length).sum(),
                    Long::sum);
            return net.http.send(exchange);
        };
    }

    /** Reads through a transport that lets downloads reach only the primary, or only the secondaries. */
    private byte[] read(String remote, boolean fromPrimary) throws IOException {
        Allocation allocation = owner.allocation();
        NodeClients clients = net.clients(
                owner.wallet,
                net.cutWhen(exchange ->
                        calls(exchange, "file/download") && goesTo(exchange, allocation.slot(PRIMARY)) != fromPrimary));
        ObjectRecord file = owner.record(remote);
        ShardReader shards = ShardReader.of(allocation, clients, "");
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new ObjectReader(allocation.layout(), shards).read(file, 0, file.actualFileSize(), out::write);
        assertThat(shards.problems())
                .as("a healthy primary is asked first")
                .hasSize(fromPrimary || allocation.slot(PRIMARY).state() != SlotState.HEALTHY ? 0 : 1);
        return out.toByteArray();
    }

    @Test
    void aFileIsSentOnceAndReadFromThePrimaryOrWithoutIt() throws IOException {
        Path file = TestFiles.random(directory.resolve("once"), BYTES);
        Allocation.Slot primary = owner.slot(PRIMARY);
        Map<Boolean, Long> sent = new ConcurrentHashMap<>();

        Storage.Stored result = through(counting(sent, primary)).put(file, "/once", Progress.NONE);

        assertThat(result.warnings()).isEmpty();
        assertThat(sent.get(true)).isBetween((long) BYTES, BYTES + 20_000L);
        assertThat(sent.get(false)).isLessThan(30_000);
        assertThat(file).hasBinaryContent(read("/once", true)).hasBinaryContent(read("/once", false));
        assertThat(Arrays.copyOf(Files.readAllBytes(owner.shardFile("/once", PRIMARY)), BYTES))
                .isEqualTo(Files.readAllBytes(file));
        assertThat(storage.where("/once")).extracting(Storage.Location::slot).containsExactly(0, 1, 2, PRIMARY);
    }

    @Test
    void editsThumbnailsAndRollbackKeepThePrimaryInStepAndItPassesItsProofs() throws IOException {
        Path image = TestFiles.random(directory.resolve("image"), 200_001);
        Path file = TestFiles.random(directory.resolve("file"), 300_000);
        List<String> warnings = new ArrayList<>(
                storage.put(file, image, "/edits/a", Progress.NONE).warnings());
        warnings.addAll(storage.put(Files.createFile(directory.resolve("empty")), "/edits/empty", Progress.NONE)
                .warnings());
        warnings.addAll(storage.copy("/edits", "/copy").warnings());
        warnings.addAll(storage.remove("/edits").warnings());
        warnings.addAll(storage.rollback().warnings());
        owner.awaitConfirmed();

        assertThat(warnings).isEmpty();
        assertThat(file).hasBinaryContent(read("/edits/a", true));
        assertThat(storage.getThumbnail("/copy/a", directory.resolve("back")).warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(image);
        assertThat(owner.challenge(PRIMARY)).isEqualTo(Outcome.PROVED);
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();
    }

    @Test
    void aVolumeIsSentOnceReadFromEitherSideAndRebuiltOnANewPrimary() throws IOException {
        use(net.newOwner(new Layout(2, 1), AllocationOption.PRIMARY));
        Path file = TestFiles.random(directory.resolve("file"), BYTES);
        Path image = TestFiles.random(directory.resolve("image"), 200_001);
        Allocation.Slot first = owner.slot(PRIMARY);
        Map<Boolean, Long> sent = new ConcurrentHashMap<>();
        assertThat(through(counting(sent, first))
                        .put(file, image, "/a", Progress.NONE)
                        .warnings())
                .isEmpty();
        assertThat(storage.move("/a", "/d/b").warnings()).isEmpty();
        owner.awaitConfirmed();

        assertThat(sent.get(true)).isBetween(BYTES + 200_001L, BYTES + 500_000L);
        assertThat(sent.get(false)).isLessThan(60_000);
        assertThat(storage.where("/d/b")).extracting(Storage.Location::slot).containsExactly(0, 1, 2, PRIMARY);
        assertThat(owner.challenge(PRIMARY)).isEqualTo(Outcome.PROVED);

        DurableFiles.deleteTree(owner.holder(PRIMARY).shards(storage.id()));
        assertThat(fetched("/d/b")).hasSameBinaryContentAs(file);
        owner.awaitRepair(PRIMARY);
        owner.stopHolders(0, 1, 2);

        assertThat(fetched("/d/b")).hasSameBinaryContentAs(file);
        storage.getThumbnail("/d/b", directory.resolve("back"));
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(image);
    }

    /** The test stands in for the primary's coder: with its key, it swaps what one secondary was handed. */
    @Test
    void aPrimaryThatHandsOnWrongPiecesIsNotConfirmedAndTheFileIsStoredAllTheSame() throws IOException {
        Path file = TestFiles.random(directory.resolve("wrong"), BYTES);
        Allocation allocation = owner.allocation();
        BlobberClient asPrimary = net.clients(owner.holder(PRIMARY).wallet()).blobber(allocation, allocation.slot(2));

        List<String> commits = new CopyOnWriteArrayList<>();

        Storage.Stored result = through(exchange -> {
                    Transport.Reply reply = net.http.send(exchange);
                    if (calls(exchange, "file/distribute")) {
                        String connection = new String(exchange.body().get(0), UTF_8).split("\r\n")[3];
                        asPrimary.handOn(
                                UploadMeta.part(connection, new RemotePath("/wrong"), "", BYTES / 2 + 1, BYTES, 0),
                                new byte[1000]);
                    } else if (calls(exchange, "connection/commit")) {
                        commits.add(exchange.uri().toString());
                    }
                    return reply;
                })
                .put(file, "/wrong", Progress.NONE);

        assertThat(result.warnings())
                .singleElement()
                .asString()
                .contains(allocation.slot(PRIMARY).name(), "do not match their roots");
        assertThat(commits)
                .hasSize(3)
                .noneMatch(uri -> uri.startsWith(allocation.slot(PRIMARY).url() + "/"));
        assertThat(file).hasBinaryContent(read("/wrong", false));
        assertThat(owner.awaitRepair(PRIMARY).order().reason()).isEqualTo(RepairOrder.Reason.MISSED_COMMIT);
        assertThat(file).hasBinaryContent(read("/wrong", true));
    }

    @Test
    void thePrimaryChecksSegmentsAndPiecesAndOnlyItHandsPiecesOn() {
        Allocation allocation = owner.allocation();
        BlobberClient primary = owner.clients.blobber(allocation, allocation.slot(PRIMARY));
        byte[] segments = new byte[2 * Limits.BLOCK_BYTES];
        UploadMeta part =
                UploadMeta.part("checked", new RemotePath("/checked"), "", segments.length, segments.length, 0);
        ShardHasher byBlocks = new ShardHasher();
        byBlocks.update(segments, 0, segments.length);
        UploadMeta wronglySplit =
                part.closing(Hashes.sha3("file"), byBlocks.finish().roots(), null, owner.wallet);
        ForwardRequest wronglyCoded = new ForwardRequest(
                List.of(new ForwardRequest.Target(2, allocation.slot(2).blobberId(), Hashes.sha3("other"))));
        Function<Integer, BlobberClient> toSlotTwoFrom =
                slot -> net.clients(owner.holder(slot).wallet()).blobber(allocation, allocation.slot(2));

        assertRefused(
                ErrorCode.SHARD_ROOT_MISMATCH,
                "roots that were sent",
                () -> primary.distribute(wronglySplit, segments, new byte[0], new ForwardRequest(List.of())));
        assertRefused(
                ErrorCode.SHARD_ROOT_MISMATCH,
                "for slot 2",
                () -> primary.distribute(part, segments, new byte[0], wronglyCoded));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "no authority",
                () -> toSlotTwoFrom.apply(1).handOn(part, segments));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "takes no such part",
                () -> toSlotTwoFrom.apply(PRIMARY).handOn(part, segments));
    }
}
