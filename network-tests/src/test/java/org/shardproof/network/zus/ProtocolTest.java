package org.shardproof.network.zus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;
import static org.shardproof.testing.zus.ZusFile.BLOCK;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.Request;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.network.fixture.NetworkFixture;
import org.shardproof.testing.TestFiles;

/** The blobber's and validator's routes called one by one, as a client other than ours would. */
class ProtocolTest extends NetworkFixture {
    private static final int BLOCK = Limits.BLOCK_BYTES;
    private static final byte[] SHARD = TestFiles.bytes(1, 2 * BLOCK + 100);
    private static final Hash FILE_HASH = Hash.of(Hashes.sha256(SHARD));
    private static final String FILE_ID = new UUID(1, 2).toString();

    private Wallet owner;
    private Allocation allocation;
    private Allocation.Slot slot;
    private BlobberClient blobber;
    private ShardRoots roots;
    private WriteMarker marker;

    @BeforeEach
    void commitOneShard() {
        owner = net.newWallet(Scheme.ED25519);
        NodeClients clients = net.clients(owner);
        allocation = Json.parse(
                clients.ledger().execute(Input.NewAllocation.of(new Layout(1, 1), 1 << 20, List.of(), false)),
                Allocation.class);
        slot = allocation.blobberDetails().get(0);
        blobber = clients.blobber(allocation, slot);
        ShardHasher hasher = new ShardHasher();
        hasher.update(SHARD, 0, SHARD.length);
        roots = hasher.finish().roots();

        stage("first", "/größe", SHARD);
        marker = markerOver(null, ref("/größe"));
        blobber.commit("first", marker, Map.of(new RemotePath("/größe"), FILE_ID));
    }

    /** The parts go out of order, and the final one twice. */
    private void stage(String connection, String path, byte[] bytes) {
        Function<Integer, UploadMeta> part = block ->
                UploadMeta.part(connection, new RemotePath(path), "", SHARD.length, SHARD.length, (long) block * BLOCK);
        blobber.upload(part.apply(1), Arrays.copyOfRange(bytes, BLOCK, 2 * BLOCK), new byte[0], false);
        blobber.upload(part.apply(0), Arrays.copyOf(bytes, BLOCK), new byte[0], false);
        for (int i = 0; i < 2; i++) {
            blobber.upload(
                    part.apply(2).closing(FILE_HASH, roots, null, owner),
                    Arrays.copyOfRange(bytes, 2 * BLOCK, bytes.length),
                    new byte[0],
                    false);
        }
    }

    private Ref ref(String path) {
        return Ref.file(
                allocation.id(),
                new RemotePath(path),
                FILE_ID,
                new ShardContent(
                        SHARD.length, roots.validationRoot(), roots.fixedMerkleRoot(), SHARD.length, FILE_HASH, BLOCK));
    }

    private WriteMarker markerOver(WriteMarker previous, Ref... files) {
        Ref root = Ref.directory(allocation.id(), RemotePath.ROOT, "", List.of(files));
        return signed(previous, new WriteMarker.Tree(root.hash(), root.fileMetaHash(), root.size()));
    }

    private WriteMarker signed(WriteMarker previous, WriteMarker.Tree tree) {
        return WriteMarker.next(
                previous,
                allocation.id(),
                slot.blobberId(),
                tree,
                previous == null ? allocation.startTime() : previous.timestamp() + 1,
                owner);
    }

    @Test
    void aBareSignatureListsAndDownloadsOnAnAllocationThatAllowsIt() {
        Map<String, String> bare = Map.of(
                Headers.CLIENT_ID, owner.id(),
                Headers.CLIENT_KEY, owner.publicKey().hex(),
                Headers.BARE_SIGNATURE_V2, owner.sign(RequestSignature.bareDigest(allocation.id(), slot.url())));
        Request list = new Request("GET", "/v1/file/list/" + allocation.id())
                .query("path", "/")
                .query("list", true);
        Request download = new Request("GET", "/v1/file/download/" + allocation.id())
                .header(Headers.PATH_HASH, ref("/größe").lookupHash())
                .header(Headers.BLOCK_NUM, 1)
                .header(Headers.NUM_BLOCKS, 5);

        BlobberReplies.Listing listing =
                Json.parse(net.http.send(list.to(slot.url(), bare)).body(), BlobberReplies.Listing.class);
        byte[] raw = net.http.send(download.to(slot.url(), bare)).body();
        RangeProof proof = Json.parse(
                net.http
                        .send(download.header(Headers.VERIFY_DOWNLOAD, true).to(slot.url(), bare))
                        .body(),
                RangeProof.class);

        assertThat(listing.allocationRoot()).isEqualTo(marker.allocationRoot());
        assertThat(listing.list())
                .extracting(ListedEntry::hash)
                .containsExactly(ref("/größe").hash());
        assertThat(blobber.list(RemotePath.ROOT, 1, 10, "").list()).isEmpty();
        assertThat(raw).isEqualTo(Arrays.copyOfRange(SHARD, BLOCK, SHARD.length));
        assertThat(proof.proves(roots.validationRoot(), SHARD.length, 1, 5)).isTrue();
        assertThat(net.http
                        .send(list.to(allocation.blobberDetails().get(1).url(), bare))
                        .status())
                .isEqualTo(400);
    }

    @Test
    void theBlobberComputesTheShardsRootsItself() {
        byte[] altered = SHARD.clone();
        altered[BLOCK + 1] ^= 1;

        assertRefused(ErrorCode.SHARD_ROOT_MISMATCH, "/altered", () -> stage("altered", "/altered", altered));
        assertRefused(ErrorCode.DUPLICATE_FILE, "/größe", () -> stage("again", "/größe", SHARD));
        assertRefused(ErrorCode.INVALID_PARAMETERS, "..", () -> stage("out", "/../out", SHARD));
        assertRefused(
                ErrorCode.MAX_ALLOCATION_SIZE,
                "larger",
                () -> blobber.upload(
                        UploadMeta.part("big", new RemotePath("/big"), "", 2 << 20, 2 << 20, 0),
                        SHARD,
                        new byte[0],
                        false));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "no changes",
                () -> blobber.commit("altered", markerOver(marker, ref("/altered")), Map.of()));
    }

    @Test
    void aChangePastTheLimitIsRefusedAsItIsStaged() {
        for (int i = 0; i < Limits.CHANGES_PER_COMMIT; i++) {
            blobber.mkdir("full", new RemotePath("/d" + i));
        }

        assertRefused(
                ErrorCode.LIMIT_EXCEEDED, "1000 changes", () -> blobber.mkdir("full", new RemotePath("/one-more")));
        assertThat(blobber.mkdir("full", new RemotePath("/d0")).filename()).isEqualTo("d0");
        blobber.abandon("full");
    }

    @Test
    void aCommitNeedsTheOwnersMarkerForExactlyWhatWasStaged() {
        stage("second", "/b", SHARD);
        WriteMarker right = markerOver(marker, ref("/b"), ref("/größe"));
        Consumer<WriteMarker> commit = given -> blobber.commit("second", given, Map.of(new RemotePath("/b"), FILE_ID));

        assertRefused(
                ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                "not the owner's",
                () -> commit.accept(right.signedBy(net.operator.wallet())));
        assertRefused(
                ErrorCode.ALLOCATION_ROOT_MISMATCH,
                "previous root",
                () -> commit.accept(markerOver(null, ref("/b"), ref("/größe"))));
        assertRefused(
                ErrorCode.ALLOCATION_ROOT_MISMATCH, "computed", () -> commit.accept(markerOver(marker, ref("/b"))));
        assertRefused(
                ErrorCode.FILE_META_ROOT_MISMATCH,
                "computed",
                () -> commit.accept(
                        signed(marker, new WriteMarker.Tree(right.allocationRoot(), FILE_HASH, right.chainSize()))));
        assertRefused(
                ErrorCode.INVALID_CHAIN_SIZE,
                "stores",
                () -> commit.accept(
                        signed(marker, new WriteMarker.Tree(right.allocationRoot(), right.fileMetaRoot(), 1))));
        assertThat(blobber.latestMarkers().latestWriteMarker()).isEqualTo(marker);

        commit.accept(right);
        commit.accept(right);
        assertThat(blobber.list(RemotePath.ROOT, 0, 0, "").list())
                .extracting(ListedEntry::name)
                .containsExactly("b", "größe");

        marker = right.rollback(marker.fileMetaRoot(), owner);
        blobber.rollback("second", marker);
        assertThat(blobber.list(RemotePath.ROOT, 0, 0, "").list())
                .extracting(ListedEntry::name)
                .containsExactly("größe");
        assertThat(blobber.download(
                                new BlobberClient.Blocks(new RemotePath("/größe"), Hash.NONE, 0, 3),
                                "",
                                "",
                                Duration.ofSeconds(30))
                        .data())
                .as("the shard that both files shared")
                .isEqualTo(SHARD);
    }

    @Test
    void aValidatorJudgesOnlyItsOwnChallengesAndSignsARefusal() {
        Challenge challenge = net.orderChallenge(allocation.id().hex(), slot.blobberId());
        NodeClients asBlobber = net.clients(net.node(slot.name()).wallet());
        Challenge.Validator assigned = challenge.validators().get(0);
        Challenge.Validator other = net.ledger.status("").validators().stream()
                .filter(node -> !challenge.assigns(node.id()))
                .map(node -> new Challenge.Validator(node.id(), node.url()))
                .findFirst()
                .orElseThrow();
        ProofRequest empty = new ProofRequest(challenge.id(), List.of(), null, null, null);
        Request wrongHash = new Request("POST", "/v1/storage/challenge/new")
                .header(Headers.CLIENT_ID, slot.blobberId())
                .header(Headers.CLIENT_KEY, asBlobber.wallet().publicKey().hex())
                .header(Headers.REQUEST_HASH, FILE_HASH)
                .json(Json.bytes(empty));

        ValidationTicket ticket = asBlobber.validator(assigned).validate(empty);

        assertThat(ticket.isFor(challenge)).isTrue();
        assertThat(ticket.success()).isFalse();
        assertThat(ticket.messageCode()).isEqualTo("challenge_validation_failed");
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "not assigned",
                () -> asBlobber.validator(other).validate(empty));
        assertRefused(
                ErrorCode.NOT_FOUND,
                "no such challenge",
                () -> net.operator.validator(assigned).validate(empty));
        assertThat(new String(
                        net.http.send(wrongHash.to(assigned.url(), Map.of())).body(), UTF_8))
                .contains("request hash");
    }
}
