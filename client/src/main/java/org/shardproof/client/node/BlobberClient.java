package org.shardproof.client.node;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.blobber.ShardBlock;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

/** One blobber's routes for one allocation. An empty {@code ticket} is for the owner. */
public final class BlobberClient {
    /** How many blocks of a shard a request may carry within its basic timeout. */
    public static final int BLOCKS_PER_TIMEOUT = 16;

    static final Duration EVIDENCE_TIMEOUT = Duration.ofSeconds(10);

    /** The slowest that a blobber may hash and sync a shard after its last part. */
    private static final long FINALIZE_BYTES_PER_SECOND = 8 << 20;

    private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(60);
    private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration COMMIT_TIMEOUT = Duration.ofMinutes(5);
    private static final int TREE_BYTES = 128 << 20;

    /** Blocks of the shard with that root, or of the current one if the root is empty. */
    public record Blocks(RemotePath path, Hash validationRoot, long first, int count) {}

    private final NodeEndpoint endpoint;
    private final AllocationId allocationId;

    public BlobberClient(NodeEndpoint endpoint, AllocationId allocationId) {
        this.endpoint = endpoint;
        this.allocationId = allocationId;
    }

    /** The time for a request that carries that many blocks. It grows with them, so a large request needs no faster a line. */
    public static Duration timeoutFor(Duration basic, long blocks) {
        return basic.multipliedBy(Math.max(1, Limits.ceilDiv(blocks, BLOCKS_PER_TIMEOUT)));
    }

    public BlobberReplies.SessionState connect(String connectionId) {
        return endpoint.callSigned(form("POST", "connection/create", connectionId), BlobberReplies.SessionState.class);
    }

    /** Drops what a connection has staged. */
    public void abandon(String connectionId) {
        endpoint.sendSigned(route("DELETE", "connection").query("connection_id", connectionId));
    }

    /** {@code thumbnail} may be empty. {@code replace} allows the path to exist already. */
    public BlobberReplies.Staged upload(UploadMeta meta, byte[] bytes, byte[] thumbnail, boolean replace) {
        Duration timeout = timeoutFor(WRITE_TIMEOUT, Limits.blocks(bytes.length));
        return staged(part(replace ? "PUT" : "POST", "file/upload", meta, bytes, thumbnail, timeout));
    }

    /** Sends the primary whole segments. It may have to wait out a secondary that hangs. */
    public ForwardRequest.Reply distribute(UploadMeta meta, byte[] segments, byte[] thumbnail, ForwardRequest order) {
        return endpoint.callSigned(
                part("POST", "file/distribute", meta, segments, thumbnail, WRITE_TIMEOUT.multipliedBy(2))
                        .field("handover", Json.text(order)),
                ForwardRequest.Reply.class);
    }

    /** As the primary, sends a secondary its pieces. */
    public void handOn(UploadMeta meta, byte[] pieces) {
        endpoint.sendSigned(part("POST", "file/pieces", meta, pieces, new byte[0], WRITE_TIMEOUT));
    }

    /** The directory may exist already. */
    public BlobberReplies.Staged mkdir(String connectionId, RemotePath path) {
        return staged(
                form("POST", "dir", connectionId).field("dir_path", path.text()).field("may_exist", "true"));
    }

    public BlobberReplies.Staged delete(String connectionId, RemotePath path) {
        return staged(route("DELETE", "file/upload")
                .query("connection_id", connectionId)
                .query("path", path));
    }

    public BlobberReplies.Staged move(String connectionId, RemotePath from, RemotePath to) {
        boolean inPlace = from.parent().equals(to.parent());
        return moveOrCopy(inPlace ? "file/rename" : "file/move", connectionId, from, to);
    }

    public BlobberReplies.Staged copy(String connectionId, RemotePath from, RemotePath to) {
        return moveOrCopy("file/copy", connectionId, from, to);
    }

    /** {@code seenVersion} is the number that the ledger has shown the caller, which must not write on top of a lower one. */
    public BlobberReplies.LockState lock(String holderId, long seenVersion) {
        Request request = route("POST", "writemarker/lock")
                .query("connection_id", holderId)
                .query("version", seenVersion);
        return endpoint.callSigned(request, BlobberReplies.LockState.class);
    }

    public void unlock(String holderId) {
        endpoint.sendSigned(new Request("DELETE", "/v1/writemarker/lock/" + allocationId + "/" + holderId));
    }

    public BlobberReplies.Committed commit(String connectionId, WriteMarker marker, Map<RemotePath, String> fileIds) {
        Request request = form("POST", "connection/commit", connectionId)
                .field("write_marker", Json.text(marker))
                .field("file_id_meta", Json.text(new FileIdMeta(fileIds)));
        return endpoint.callSigned(request.timeout(COMMIT_TIMEOUT), BlobberReplies.Committed.class);
    }

    public BlobberReplies.Committed rollback(String connectionId, WriteMarker marker) {
        Request request = form("POST", "connection/rollback", connectionId).field("write_marker", Json.text(marker));
        return endpoint.callSigned(request.timeout(COMMIT_TIMEOUT), BlobberReplies.Committed.class);
    }

    /** Stores the staged shards that the tree names already, in place of the blobber's copies. */
    public void refresh(String connectionId) {
        endpoint.sendSigned(form("POST", "connection/refresh", connectionId).timeout(COMMIT_TIMEOUT));
    }

    public BlobberReplies.LatestMarkers latestMarkers() {
        return endpoint.callSigned(route("GET", "file/latestwritemarker"), BlobberReplies.LatestMarkers.class);
    }

    /** The blobber's copy of the ledger's shares. The caller has yet to check their signatures. */
    public Replies.SharePage shareCopies(String after) {
        return endpoint.callSigned(
                route("GET", "evidence/shares").query("after", after).timeout(EVIDENCE_TIMEOUT),
                Replies.SharePage.class);
    }

    /** What the blobber keeps for a reader without a ledger. The caller has yet to check it. */
    public BlobberReplies.Kept evidence() {
        return endpoint.callSigned(route("GET", "evidence").timeout(EVIDENCE_TIMEOUT), BlobberReplies.Kept.class);
    }

    /** Has the blobber fetch the ledger's latest version with its records, and keep the endorsement, if one is given. */
    public BlobberReplies.Kept updateEvidence(@Nullable Endorsement endorsement) {
        Request request =
                route("POST", "evidence").field("endorsement", endorsement == null ? "" : Json.text(endorsement));
        return endpoint.callSigned(request.timeout(COMMIT_TIMEOUT), BlobberReplies.Kept.class);
    }

    /** Has the blobber fetch the ledger's latest version, and then free the lock. */
    public BlobberReplies.Kept updateEvidenceAndUnlock(String holderId) {
        Request request = route("POST", "evidence").field("unlock", holderId);
        return endpoint.callSigned(request.timeout(COMMIT_TIMEOUT), BlobberReplies.Kept.class);
    }

    public void withdraw(Withdrawal withdrawal) {
        endpoint.sendSigned(
                route("POST", "withdrawal").json(Json.bytes(withdrawal)).timeout(EVIDENCE_TIMEOUT));
    }

    /** A page of a directory's records at the version of the {@link #evidence}, or, with an empty {@code directory}, of all files. */
    public Replies.ObjectPage objects(RemotePath directory, String after) {
        Request request = route("GET", "evidence/objects").query("after", after).query("client", MinClient.THIS_LEVEL);
        if (!directory.isEmpty()) {
            request.query("path_hash", directory.lookupHash(allocationId));
        }
        return endpoint.callSigned(request.replyLimit(2 * Limits.TRANSACTION_BYTES), Replies.ObjectPage.class);
    }

    public BlobberReplies.Listing list(RemotePath path, int offset, int limit, String ticket) {
        Request request = about("GET", "file/list", path, ticket)
                .query("list", true)
                .query("offset", offset)
                .query("limit", limit);
        return endpoint.callSigned(request.replyLimit(TREE_BYTES), BlobberReplies.Listing.class);
    }

    public ListedEntry meta(RemotePath path, String ticket) {
        return endpoint.callSigned(about("POST", "file/meta", path, ticket), ListedEntry.class);
    }

    public BlobberReplies.Refs refs(RemotePath path, RefsQuery query, String ticket) {
        Request request = about("GET", "file/refs", path, ticket)
                .query("refType", query.byUpdate() ? "updated" : "regular")
                .query("fileType", query.fileType())
                .query("level", query.level())
                .query("pageLimit", query.pageLimit())
                .query("offsetPath", query.offsetPath())
                .query("offsetDate", query.offsetDate())
                .query("updatedDate", query.updatedAfter());
        return endpoint.callSigned(request, BlobberReplies.Refs.class);
    }

    public BlobberReplies.MarkedTree referencePath(List<RemotePath> paths) {
        Request request = route("GET", "file/referencepath").query("paths", Json.text(paths));
        return endpoint.callSigned(request.replyLimit(TREE_BYTES), BlobberReplies.MarkedTree.class);
    }

    public BlobberReplies.MarkedTree objectTree(RemotePath path) {
        Request request = route("GET", "file/objecttree").query("path", path);
        return endpoint.callSigned(request.replyLimit(TREE_BYTES), BlobberReplies.MarkedTree.class);
    }

    /** The caller has yet to check the proof. {@code connectionId} is the one that bought the blocks, if any did. */
    public RangeProof download(Blocks wanted, String ticket, String connectionId, Duration timeout) {
        return download(wanted, ticket, connectionId, timeout, new byte[0]);
    }

    /** If the blocks are as long as {@code buffer}, they may be received into it. */
    public RangeProof download(Blocks wanted, String ticket, String connectionId, Duration timeout, byte[] buffer) {
        Request request = reading("GET", "file/download", ticket, connectionId)
                .timeout(timeout)
                .header(Headers.PATH_HASH, wanted.path().lookupHash(allocationId))
                .header(Headers.VALIDATION_ROOT, wanted.validationRoot())
                .header(Headers.BLOCK_NUM, wanted.first())
                .header(Headers.NUM_BLOCKS, wanted.count())
                .header(Headers.VERIFY_DOWNLOAD, true)
                .header("Accept", RangeProof.PACKED_TYPE + ", */*")
                .replyLimit(2 * wanted.count() * Limits.BLOCK_BYTES)
                .replyTail(buffer);
        return endpoint.parseSigned(request, RangeProof::parse);
    }

    /** The caller has yet to check the answers. {@code connectionId} is as for a download. */
    public List<ProbeAnswer> probe(Probe.Batch batch, String connectionId) {
        Request request = form("POST", "verify", connectionId)
                .field("asked", Json.text(batch))
                .timeout(timeoutFor(PROBE_TIMEOUT, Limits.blocks(batch.length())))
                .replyLimit((int) batch.length() + batch.probes().size() * ProbeAnswer.OVERHEAD);
        return endpoint.parseSigned(request, (body, tail) -> ProbeAnswer.parse(body, batch.probes()));
    }

    /** Has the blobber check a probe's blocks itself. Returns whether it says that they are damaged. */
    public boolean admitsDamage(RemotePath path, Probe probe) {
        Request request = route("POST", "verify/inspect")
                .field("path_hash", path.lookupHash(allocationId).hex())
                .field("probe", Json.text(probe))
                .timeout(PROBE_TIMEOUT.multipliedBy(2));
        return endpoint.callSigned(request, ProbeAnswer.Admission.class).damaged();
    }

    public BlobberReplies.Redeemed latestReadMarker(String ticket) {
        return endpoint.callSigned(reading("GET", "connection/redeem", ticket, ""), BlobberReplies.Redeemed.class);
    }

    public BlobberReplies.Redeemed redeem(ReadMarker marker, String ticket, String connectionId) {
        Request request = reading("POST", "connection/redeem", ticket, connectionId)
                .header(Headers.READ_MARKER, Json.text(marker));
        return endpoint.callSigned(request, BlobberReplies.Redeemed.class);
    }

    public BlobberReplies.Shared share(AuthTicket ticket, long availableAfter) {
        Request request = route("POST", "marketplace/shareinfo")
                .field("auth_ticket", Json.text(ticket))
                .field("available_after", Long.toString(availableAfter));
        return endpoint.callSigned(request, BlobberReplies.Shared.class);
    }

    public BlobberReplies.Revoked revoke(RemotePath path, String clientId) {
        Request request = about("DELETE", "marketplace/shareinfo", path, "").query("refereeClientID", clientId);
        return endpoint.callSigned(request, BlobberReplies.Revoked.class);
    }

    /** For a blobber from which a slot has moved to this one. */
    public RangeProof showToFormerHolder(ShardBlock block) {
        return endpoint.callSigned(route("POST", "handover/block").json(Json.bytes(block)), RangeProof.class);
    }

    public RebuildReport rebuild(String repairId) {
        return endpoint.callSigned(route("GET", "repair/status").query("repair_id", repairId), RebuildReport.class);
    }

    private Request part(
            String method, String route, UploadMeta meta, byte[] bytes, byte[] thumbnail, Duration timeout) {
        Request request = form(method, route, meta.connectionId())
                .field("uploadMeta", Json.text(meta))
                .file("uploadFile", bytes)
                .timeout(timeout.plusSeconds(meta.last() ? meta.size() / FINALIZE_BYTES_PER_SECOND : 0));
        return thumbnail.length == 0 ? request : request.file("uploadThumbnailFile", thumbnail);
    }

    private BlobberReplies.Staged moveOrCopy(String route, String connectionId, RemotePath from, RemotePath to) {
        return staged(form("POST", route, connectionId)
                .field("path", from.text())
                .field("dest", to.parent().text())
                .field("new_name", to.name()));
    }

    private BlobberReplies.Staged staged(Request request) {
        return endpoint.callSigned(request, BlobberReplies.Staged.class);
    }

    private Request about(String method, String route, RemotePath path, String ticket) {
        return route(method, route)
                .query("path_hash", path.lookupHash(allocationId))
                .query("auth_token", ticket);
    }

    private Request reading(String method, String route, String ticket, String connectionId) {
        return route(method, route).header(Headers.AUTH_TOKEN, ticket).header(Headers.CONNECTION_ID, connectionId);
    }

    private Request form(String method, String route, String connectionId) {
        return route(method, route).field("connection_id", connectionId);
    }

    private Request route(String method, String route) {
        return new Request(method, "/v1/" + route + "/" + allocationId);
    }
}
