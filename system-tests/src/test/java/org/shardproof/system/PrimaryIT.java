package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.ObjectRecord;

/** An allocation of 2+1 with a primary. */
@Order(6)
class PrimaryIT extends SdkFixture {
    private static final int PRIMARY = Layout.PRIMARY;

    /** Three windows, the last of them with padding. */
    private static final int BYTES = 4_500_001;

    @BeforeAll
    static void allocate() {
        TestNetwork.ensureUp();
        Wallet owner = new PrimaryIT().owner();
        try (TestNetwork shared = new TestNetwork();
                Shardproof sdk = TestNetwork.sdk(shared.fund(owner))) {
            sdk.createAllocation(new Layout(2, 1), 1L << 30, AllocationOption.PRIMARY, AllocationOption.PLAIN);
        }
    }

    private TreeUpload.Result putOver(Transport transport, Path file, String remote) {
        return new TreeUpload(net.storage.id(), net.clients(net.owner, transport), sent -> {})
                .run(LocalTree.scan(file, remote, new Layout(2, 1)), Set.of());
    }

    /** Reads through a transport that lets downloads reach only the primary, or only the secondaries. */
    private byte[] read(String remote, boolean fromPrimary) throws IOException {
        Allocation allocation = net.allocation();
        NodeClients clients = net.clients(
                net.owner,
                TestNetwork.cutWhen(exchange ->
                        calls(exchange, "file/download") && goesTo(exchange, allocation.slot(PRIMARY)) != fromPrimary));
        ObjectRecord file = new VerifiedTree(net.ledger, allocation).require(remote);
        ShardReader shards = ShardReader.of(allocation, clients, "");
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new ObjectReader(allocation.layout(), shards).read(file, 0, file.actualFileSize(), out::write);
        assertThat(shards.problems())
                .as("a healthy primary is asked first")
                .hasSize(fromPrimary || allocation.slot(PRIMARY).state() != SlotState.HEALTHY ? 0 : 1);
        return out.toByteArray();
    }

    /** A matrix starts on the plain kernel and moves when the compiler has got to it, so the work goes on until then. */
    @Test
    void thePrimaryCodesWithTheVectorKernelInsidePayara() throws IOException {
        assertThat(net.host.info().kernel()).isEqualTo(ReedSolomon.kernel());
        assumeThat(ReedSolomon.kernel()).isEqualTo("vector");
        Path file = TestFiles.random(directory.resolve("busy"), BYTES);
        long before = net.host.info().vectorBytes();

        TestNetwork.await("the server to use the vector kernel", () -> {
            net.storage.put(file, "/busy", Progress.NONE);
            net.storage.remove("/busy");
            return net.host.info().vectorBytes() > before;
        });
    }

    @Test
    void aFileIsSentOnceAndReadFromThePrimaryOrWithoutIt() throws IOException {
        Path file = TestFiles.random(directory.resolve("once"), BYTES);
        Allocation.Slot primary = net.slot(PRIMARY);
        Map<Boolean, Long> sent = new ConcurrentHashMap<>();

        TreeUpload.Result result = putOver(
                exchange -> {
                    sent.merge(
                            goesTo(exchange, primary),
                            exchange.body().stream()
                                    .mapToLong(part -> part.length)
                                    .sum(),
                            Long::sum);
                    return TestNetwork.HTTP.send(exchange);
                },
                file,
                "/once");

        assertThat(result.written().problems()).isEmpty();
        assertThat(sent.get(true)).isBetween((long) BYTES, BYTES + 20_000L);
        assertThat(sent.get(false)).isLessThan(30_000);
        assertThat(file).hasBinaryContent(read("/once", true)).hasBinaryContent(read("/once", false));
        assertThat(Arrays.copyOf(Files.readAllBytes(net.shardFile("/once", PRIMARY)), BYTES))
                .isEqualTo(Files.readAllBytes(file));
        assertThat(net.storage.where("/once"))
                .extracting(Storage.Location::slot)
                .containsExactly(0, 1, 2, PRIMARY);
    }

    @Test
    void editsThumbnailsAndRollbackKeepThePrimaryInStepAndItPassesItsProofs() throws IOException {
        Path image = TestFiles.random(directory.resolve("image"), 200_001);
        Path file = TestFiles.random(directory.resolve("file"), 300_000);
        List<String> warnings = new ArrayList<>(
                net.storage.put(file, image, "/edits/a", Progress.NONE).warnings());
        warnings.addAll(net.storage
                .put(Files.createFile(directory.resolve("empty")), "/edits/empty", Progress.NONE)
                .warnings());
        warnings.addAll(net.storage.copy("/edits", "/copy").warnings());
        warnings.addAll(net.storage.remove("/edits").warnings());
        warnings.addAll(net.storage.rollback().warnings());
        net.awaitSealed();
        long round = net.round();

        assertThat(warnings).isEmpty();
        assertThat(file).hasBinaryContent(read("/edits/a", true));
        assertThat(net.storage
                        .getThumbnail("/copy/a", directory.resolve("back"))
                        .warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(image);
        Supplier<List<Outcome>> outcomes =
                () -> net.ledger.challenges(net.slot(PRIMARY).blobberId(), net.storage.id(), "", 50).stream()
                        .map(Replies.ChallengeRecord::challenge)
                        .filter(challenge ->
                                challenge.outcome() != null && challenge.outcome() != Outcome.NO_LONGER_OWED)
                        .map(Challenge::outcome)
                        .toList();
        TestNetwork.await("a proof by the primary", () -> !outcomes.get().isEmpty());
        assertThat(outcomes.get()).containsOnly(Outcome.PROVED);
        assertThat(net.ledger.repairs(net.storage.id()))
                .noneMatch(repair -> repair.order().round() >= round);
    }

    /** The test stands in for the primary's coder: with its key, it swaps what one secondary was handed. */
    @Test
    void aPrimaryThatHandsOnWrongPiecesDoesNotSealAndTheFileIsStoredAllTheSame() throws IOException {
        Path file = TestFiles.random(directory.resolve("wrong"), BYTES);
        Allocation allocation = net.allocation();
        BlobberClient asPrimary = net.clients(
                        WalletFile.read(SharedServer.HOME.nodeWallet(
                                allocation.slot(PRIMARY).name())),
                        TestNetwork.HTTP)
                .blobber(allocation, allocation.slot(2));
        long round = net.round();
        List<String> commits = new CopyOnWriteArrayList<>();

        TreeUpload.Result result = putOver(
                exchange -> {
                    Transport.Reply reply = TestNetwork.HTTP.send(exchange);
                    if (calls(exchange, "file/distribute")) {
                        String connection = new String(exchange.body().get(0), UTF_8).split("\r\n")[3];
                        asPrimary.handOn(
                                UploadMeta.part(connection, "/wrong", "", BYTES / 2 + 1, BYTES, 0), new byte[1000]);
                    } else if (calls(exchange, "connection/commit")) {
                        commits.add(exchange.uri().toString());
                    }
                    return reply;
                },
                file,
                "/wrong");

        assertThat(result.written().problems())
                .singleElement()
                .asString()
                .contains(allocation.slot(PRIMARY).name(), "do not match their roots");
        assertThat(commits)
                .hasSize(3)
                .noneMatch(uri -> uri.startsWith(allocation.slot(PRIMARY).url() + "/"));
        assertThat(file).hasBinaryContent(read("/wrong", false));
        assertThat(net.awaitRepair(PRIMARY, round, Set.of(Repair.State.DONE))
                        .order()
                        .reason())
                .isEqualTo(RepairOrder.Reason.MISSED_COMMIT);
        assertThat(file).hasBinaryContent(read("/wrong", true));
    }

    @Test
    void thePrimaryChecksSegmentsAndPiecesAndOnlyItHandsPiecesOn() {
        Allocation allocation = net.allocation();
        BlobberClient primary = net.clients.blobber(allocation, allocation.slot(PRIMARY));
        byte[] segments = new byte[2 * Limits.BLOCK_BYTES];
        UploadMeta part = UploadMeta.part("checked", "/checked", "", segments.length, segments.length, 0);
        ShardHasher byBlocks = new ShardHasher();
        byBlocks.update(segments, 0, segments.length);
        UploadMeta wronglySplit =
                part.closing(Hashes.sha3("file"), byBlocks.finish().roots(), null, net.owner);
        ForwardRequest wronglyCoded = new ForwardRequest(
                List.of(new ForwardRequest.Target(2, allocation.slot(2).blobberId(), Hashes.sha3("other"))));
        Function<Integer, BlobberClient> toSlotTwoFrom = slot -> net.clients(
                        WalletFile.read(SharedServer.HOME.nodeWallet(
                                allocation.slot(slot).name())),
                        TestNetwork.HTTP)
                .blobber(allocation, allocation.slot(2));

        TestNetwork.assertRefused(
                ErrorCode.SHARD_ROOT_MISMATCH,
                "roots that were sent",
                () -> primary.distribute(wronglySplit, segments, new byte[0], new ForwardRequest(List.of())));
        TestNetwork.assertRefused(
                ErrorCode.SHARD_ROOT_MISMATCH,
                "for slot 2",
                () -> primary.distribute(part, segments, new byte[0], wronglyCoded));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_OPERATION,
                "no authority",
                () -> toSlotTwoFrom.apply(1).handOn(part, segments));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_OPERATION,
                "takes no such part",
                () -> toSlotTwoFrom.apply(PRIMARY).handOn(part, segments));
    }
}
