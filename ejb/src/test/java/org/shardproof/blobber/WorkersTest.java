package org.shardproof.blobber;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.node.auth.Credentials;

/** The blobber's workers and settings, across restarts and ledger outages. */
class WorkersTest {
    private static final byte[] SHARD = "x".repeat(2 * Limits.BLOCK_BYTES).getBytes(UTF_8);
    private static final String FILE_ID = new UUID(0, 1).toString();

    private SteppedBlobber net;
    private AllocationId allocationId;

    @BeforeEach
    void allocate(@TempDir Path directory) {
        net = new SteppedBlobber(directory);
        allocationId = net.allocate(false);
    }

    @AfterEach
    void close() {
        net.close();
    }

    @Test
    void syncStoresANewAllocationBeforeItsOwnerCalls() {
        net.ledgerIsUp = false;
        assertRefused(ErrorCode.UNAVAILABLE, this::owner);
        assertRefused(ErrorCode.UNAVAILABLE, () -> net.step("allocations"));

        net.ledgerIsUp = true;
        net.step("allocations");
        restartWithoutLedger();

        assertThat(owner().terms().owner()).isEqualTo(net.owner.publicKey());
    }

    @Test
    void writeMarkersWaitOutARestartAndAnOutage() {
        net.step("allocations");
        net.ledgerIsUp = false;
        WriteMarker second = commit(commit(null, "/a"), "/a", "/b");
        assertRefused(ErrorCode.UNAVAILABLE, () -> net.step("write-markers"));
        restartWithoutLedger();
        assertThat(redeemed()).isNull();

        net.ledgerIsUp = true;
        net.step("write-markers");
        net.round();
        assertThat(redeemed()).isEqualTo(second);

        // The blobber has yet to hear that those went through.
        WriteMarker third = commit(second, "/a", "/b", "/c");
        restartWithoutLedger();
        net.ledgerIsUp = true;
        net.step("write-markers");
        net.round();
        net.step("write-markers");
        assertThat(redeemed()).isEqualTo(third);
        assertIdle("write-markers");
    }

    @Test
    void oneStepRedeemsMoreMarkersThanFitInOneTransaction() {
        RecordingOwner writer = new RecordingOwner(net);
        writer.redeemsMarkers = false;
        for (int n = 0; n < Input.CommitConnection.MAX_ROOTS + 3; n++) {
            writer.put("/" + n);
        }

        writer.redeem();

        assertThat(writer.allocation().slot(0).redeemed().allocationRoot())
                .isEqualTo(writer.allocation().version().root(0));
    }

    @Test
    void aZusClientsCommitIsFinalAfterADayOnceEveryBlobberHasIt() {
        WriteMarker marker = commit(null, "/a");
        net.step("write-markers");
        pass(Duration.ofDays(2));
        net.step("cleanup");
        assertThat(isSettled()).isFalse();

        WriteMarker.Tree tree = new WriteMarker.Tree(marker.allocationRoot(), marker.fileMetaRoot(), marker.size());
        WriteMarker partners =
                WriteMarker.next(null, allocationId, new NodeId(net.partner.id()), tree, marker.timestamp(), net.owner);
        net.call(net.partner, new Input.CommitConnection(partners, new byte[0], Hash.NONE, Hash.NONE));
        net.step("cleanup");

        assertThat(isSettled()).isTrue();
    }

    private boolean isSettled() {
        return net.blobber.writing().committer().latestMarkers(owner().terms()).settled();
    }

    @Test
    void thePriceAndReadMarkersWaitOutARestartAndAnOutage() {
        commit(null, "/a");
        set("{'terms': {'read_price': 16384000}}");
        net.step("allocations");
        assertThat(download()).as("at the price that the allocation got").isEqualTo(SHARD);
        pass(Duration.ofDays(32));
        restartWithoutLedger();
        assertRefused(ErrorCode.NOT_ENOUGH_TOKENS, this::download);

        long now = net.clock.instant().getEpochSecond();
        ReadMarker marker = ReadMarker.buying(allocationId, net.id(), net.owner.id(), 0, 2, now, net.owner);
        net.ledgerIsUp = true;
        assertRefused(
                ErrorCode.INSUFFICIENT_BALANCE,
                () -> net.blobber.reading().payments().buy(owner(), "reading", marker));
        net.call(net.owner, new Input.ReadPoolLock(""), 2500);
        net.blobber.reading().payments().buy(owner(), "reading", marker);
        assertThat(net.blobber.reading().payments().buy(owner(), "reading", marker))
                .as("the same marker again")
                .extracting(BlobberReplies.Redeemed::success, BlobberReplies.Redeemed::latestRm)
                .containsExactly(false, marker);
        assertThat(net.blobber.reading().payments().latest(owner()).latestRm()).isEqualTo(marker);
        net.ledgerIsUp = false;
        assertRefused(ErrorCode.UNAVAILABLE, () -> net.step("read-markers"));
        restartWithoutLedger();
        assertThat(download()).isEqualTo(SHARD);
        assertRefused(ErrorCode.NOT_ENOUGH_TOKENS, this::download);

        net.ledgerIsUp = true;
        long earned = net.ledger.provider(net.id()).earned();
        net.step("read-markers");
        net.round();
        net.step("read-markers");
        assertThat(net.ledger.latestReadMarker(allocationId, net.id(), net.owner.id()))
                .contains(marker);
        assertThat(net.ledger.chain().readPool(net.owner.id()).balance()).isEqualTo(500);
        assertThat(net.ledger.provider(net.id()).earned()).isEqualTo(earned + 2000);
        assertIdle("read-markers");
    }

    @Test
    void anExpiredAllocationIsReadButDoesNotGrowUntilItIsExtended() {
        WriteMarker first = commit(null, "/a");
        net.call(net.owner, new Input.UpdateAllocation(allocationId, null, 0, false));
        pass(Duration.ofDays(31));

        assertThat(download()).isEqualTo(SHARD);
        assertRefused(ErrorCode.ALLOCATION_EXPIRED, () -> commit(first, "/a", "/b"));

        // No sync in between: the blobber asks before it refuses.
        net.call(net.owner, new Input.UpdateAllocation(allocationId, null, 3600, null));
        assertThat(commit(first, "/a", "/b").chainSize()).isEqualTo(2L * SHARD.length);
    }

    @Test
    void aResizeTakesEffectAtOnce() {
        UploadMeta large = UploadMeta.part("c", new RemotePath("/large"), "", 2 << 20, 2 << 20, 0);
        Supplier<BlobberReplies.Staged> send =
                () -> net.blobber.writing().uploads().receive(owner().terms(), "c", large, SHARD, new byte[0], false);
        assertRefused(ErrorCode.MAX_ALLOCATION_SIZE, send::get);

        net.call(net.owner, new Input.UpdateAllocation(allocationId, 2L << 20, 0, null));

        assertThatNoException().isThrownBy(send::get);
    }

    @Test
    void shardsGoOnlyOnceTheLedgerSaysThatTheAllocationIsClosed() {
        commit(null, "/a");
        Path shards = net.staging().resolveSibling("shards").resolve(allocationId.hex());
        net.cancel(allocationId);
        net.ledgerIsUp = false;
        assertRefused(ErrorCode.UNAVAILABLE, () -> net.step("allocations"));
        assertThat(shards).isNotEmptyDirectory();

        net.ledgerIsUp = true;
        net.step("write-markers");
        net.step("allocations");

        assertThat(shards).doesNotExist();
        assertRefused(ErrorCode.ALLOCATION_EXPIRED, this::owner);
    }

    @Test
    void aZusSignatureIsForTheUrlThatTheLedgerGivesOut() {
        String url = "https://moved.invalid/b";
        Map<String, String> headers = Map.of(
                Headers.CLIENT_ID,
                net.owner.id(),
                Headers.CLIENT_KEY,
                net.owner.publicKey().hex(),
                Headers.BARE_SIGNATURE_V2,
                net.owner.sign(RequestSignature.bareDigest(allocationId, url)));
        Supplier<AccessControl.Sender> call = () -> net.blobber
                .accessControl()
                .identify(
                        allocationId,
                        new Credentials("GET", "/", name -> headers.getOrDefault(name, "")),
                        AccessControl.Evidence.HEADER);
        net.step("allocations");
        assertRefused(ErrorCode.INVALID_SIGNATURE, call::get);

        set("{'url': '" + url + "'}");
        net.step("settings");
        restartWithoutLedger();

        assertThat(call.get().isOwner()).isTrue();
    }

    @Test
    void anAbandonedUploadIsClearedAndAnActiveOneIsNot() throws IOException {
        Duration expiry = Duration.ofHours(30);
        sendBlock("abandoned", "/a", 0);
        sendBlock("active", "/a", 0);
        try (Stream<Path> files = Files.walk(net.staging())) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(net.clock.instant()));
            }
        }
        net.reopen(Map.of(Setting.STAGING_EXPIRY_MILLIS, expiry.toMillis()));
        net.ledgerIsUp = false;

        net.clock.advance(expiry.minusMinutes(1));
        net.step("cleanup");
        assertThat(net.staging().toFile().list()).hasSize(2);

        sendBlock("active", "/a", 0);
        net.clock.advance(Duration.ofMinutes(2));
        net.step("cleanup");

        assertThat(net.staging().toFile().list()).hasSize(1);
        assertThat(sendBlock("active", "/a", 1).validationRoot()).isEqualTo(roots().validationRoot());
        assertRefused(ErrorCode.SHARD_ROOT_MISMATCH, () -> sendBlock("abandoned", "/a", 1));
    }

    @Test
    void theSettingAdmitsUnsignedListsOnAZusAllocationOnly() {
        AllocationId ours = net.allocate(true);
        assertRefused(
                ErrorCode.INVALID_SIGNATURE, () -> unsigned(allocationId, AccessControl.Evidence.NONE_IF_ALLOWED));

        net.reopen(Map.of(Setting.UNSIGNED_LISTS, 1L));

        assertThat(unsigned(allocationId, AccessControl.Evidence.NONE_IF_ALLOWED)
                        .isOwner())
                .isTrue();
        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> unsigned(allocationId, AccessControl.Evidence.HEADER));
        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> unsigned(ours, AccessControl.Evidence.NONE_IF_ALLOWED));
    }

    private void set(String settings) {
        net.call(
                net.delegate,
                new Input.UpdateBlobberSettings(net.id(), Json.parse(settings.replace('\'', '"'), NodeSettings.class)));
    }

    private void pass(Duration time) {
        net.clock.advance(time);
        net.round();
        net.step("allocations");
    }

    private void restartWithoutLedger() {
        net.ledgerIsUp = false;
        net.reopen(Map.of());
    }

    /** With anything left in its queue, the worker would ask the ledger and fail. */
    private void assertIdle(String worker) {
        net.ledgerIsUp = false;
        assertThatNoException().isThrownBy(() -> net.step(worker));
    }

    private WriteMarker redeemed() {
        return net.ledger.allocation(allocationId).blobberDetails().get(0).redeemed();
    }

    private AccessControl.Sender owner() {
        return unsigned(allocationId, AccessControl.Evidence.MARKER);
    }

    private AccessControl.Sender unsigned(AllocationId allocation, AccessControl.Evidence evidence) {
        Map<String, String> headers = Map.of(
                Headers.CLIENT_ID,
                net.owner.id(),
                Headers.CLIENT_KEY,
                net.owner.publicKey().hex());
        return net.blobber
                .accessControl()
                .identify(allocation, new Credentials("GET", "/", name -> headers.getOrDefault(name, "")), evidence);
    }

    /** Uploads the last of the paths; the others are there already. */
    private WriteMarker commit(WriteMarker previous, String... paths) {
        String added = paths[paths.length - 1];
        sendBlock("writing", added, 0);
        sendBlock("writing", added, 1);
        List<Ref> files = Stream.of(paths)
                .map(path -> Ref.file(
                        allocationId,
                        new RemotePath(path),
                        FILE_ID,
                        part("writing", path, 1).content()))
                .toList();
        Ref root = Ref.directory(allocationId, RemotePath.ROOT, "", files);
        net.clock.advance(Duration.ofSeconds(1));
        WriteMarker marker = WriteMarker.next(
                previous,
                allocationId,
                net.id(),
                WriteMarker.Tree.of(root),
                net.clock.instant().getEpochSecond(),
                net.owner);
        net.blobber
                .writing()
                .committer()
                .commit(owner().terms(), "writing", marker, Map.of(new RemotePath(added), FILE_ID));
        return marker;
    }

    private BlobberReplies.Staged sendBlock(String session, String path, int block) {
        byte[] bytes = Arrays.copyOfRange(SHARD, block * Limits.BLOCK_BYTES, (block + 1) * Limits.BLOCK_BYTES);
        return net.blobber
                .writing()
                .uploads()
                .receive(owner().terms(), session, part(session, path, block), bytes, new byte[0], false);
    }

    private UploadMeta part(String session, String path, int block) {
        UploadMeta part = UploadMeta.part(
                session, new RemotePath(path), "", SHARD.length, SHARD.length, block * Limits.BLOCK_BYTES);
        return block == 0 ? part : part.closing(Hash.of(Hashes.sha256(SHARD)), roots(), null, net.owner);
    }

    private byte[] download() {
        AccessControl.Sender owner = owner();
        Blobber.Reading reading = net.blobber.reading();
        Downloads.Wanted wanted =
                new Downloads.Wanted(owner.terms().lookupHash(new RemotePath("/a")), Hash.NONE, false, 0, 2, "reading");
        return reading.downloads()
                .download(reading.authorizer().admit(owner, ""), wanted)
                .data();
    }

    private static ShardRoots roots() {
        ShardHasher hasher = new ShardHasher();
        hasher.update(SHARD, 0, SHARD.length);
        return hasher.finish().roots();
    }
}
