package org.shardproof.client.node;

import java.time.Duration;
import java.util.Map;
import org.shardproof.client.http.Peer;
import org.shardproof.client.http.Request;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.RemotePath;

/** One blobber's routes for one allocation. */
public final class BlobberClient {
    /** The slowest that a blobber may hash and sync a shard after its last part. */
    private static final long SEAL_BYTES_PER_SECOND = 8 << 20;

    private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(60);

    private final Peer peer;
    private final String allocationId;

    public BlobberClient(Peer peer, String allocationId) {
        this.peer = peer;
        this.allocationId = allocationId;
    }

    public BlobberReplies.Connection connect(String connectionId) {
        return peer.callSigned(form("POST", "connection/create", connectionId), BlobberReplies.Connection.class);
    }

    /** Drops what a connection has staged. */
    public void abandon(String connectionId) {
        peer.sendSigned(route("DELETE", "connection").query("connection_id", connectionId));
    }

    /** {@code replace} allows the path to exist already. */
    public BlobberReplies.Staged upload(UploadMeta meta, byte[] bytes, boolean replace) {
        Request request = form(replace ? "PUT" : "POST", "file/upload", meta.connectionId())
                .field("uploadMeta", Json.text(meta))
                .file(bytes)
                .timeout(WRITE_TIMEOUT.plusSeconds(meta.last() ? meta.size() / SEAL_BYTES_PER_SECOND : 0));
        return peer.callSigned(request, BlobberReplies.Staged.class);
    }

    public BlobberReplies.Staged mkdir(String connectionId, String path) {
        return peer.callSigned(form("POST", "dir", connectionId).field("dir_path", path), BlobberReplies.Staged.class);
    }

    public boolean lock(String connectionId) {
        Request request = route("POST", "writemarker/lock").query("connection_id", connectionId);
        return peer.callSigned(request, BlobberReplies.LockState.class).status() == BlobberReplies.LockState.GRANTED;
    }

    public void unlock(String connectionId) {
        peer.sendSigned(new Request("DELETE", "/v1/writemarker/lock/" + allocationId + "/" + connectionId));
    }

    public BlobberReplies.Committed commit(String connectionId, WriteMarker marker, Map<String, String> fileIds) {
        Request request = form("POST", "connection/commit", connectionId)
                .field("write_marker", Json.text(marker))
                .field("file_id_meta", Json.text(new FileIdMeta(fileIds)));
        return peer.callSigned(request.timeout(WRITE_TIMEOUT), BlobberReplies.Committed.class);
    }

    public BlobberReplies.Committed rollback(String connectionId, WriteMarker marker) {
        Request request = form("POST", "connection/rollback", connectionId).field("write_marker", Json.text(marker));
        return peer.callSigned(request.timeout(WRITE_TIMEOUT), BlobberReplies.Committed.class);
    }

    public BlobberReplies.LatestMarkers latestMarkers() {
        return peer.callSigned(route("GET", "file/latestwritemarker"), BlobberReplies.LatestMarkers.class);
    }

    public BlobberReplies.Listing list(String path, int offset, int limit) {
        Request request = route("GET", "file/list")
                .query("path_hash", RemotePath.lookupHash(allocationId, path))
                .query("list", true)
                .query("offset", offset)
                .query("limit", limit);
        return peer.callSigned(request, BlobberReplies.Listing.class);
    }

    /** Blocks of the shard with that root, and their proof, which the caller has yet to check. */
    public RangeProof download(String path, String validationRoot, long firstBlock, int blocks) {
        Request request = route("GET", "file/download")
                .header(Headers.PATH_HASH, RemotePath.lookupHash(allocationId, path))
                .header(Headers.VALIDATION_ROOT, validationRoot)
                .header(Headers.BLOCK_NUM, firstBlock)
                .header(Headers.NUM_BLOCKS, blocks)
                .header(Headers.VERIFY_DOWNLOAD, true)
                .replyLimit(2 * blocks * Limits.BLOCK_BYTES);
        return peer.callSigned(request, RangeProof.class);
    }

    public RebuildReport rebuild(String repairId) {
        return peer.callSigned(route("GET", "repair/status").query("repair_id", repairId), RebuildReport.class);
    }

    private Request form(String method, String route, String connectionId) {
        return route(method, route).field("connection_id", connectionId);
    }

    private Request route(String method, String route) {
        return new Request(method, "/v1/" + route + "/" + allocationId);
    }
}
