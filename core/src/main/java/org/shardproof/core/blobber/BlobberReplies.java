package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.objects.Voucher;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** The bodies of a blobber's routes. */
public final class BlobberReplies {
    /** Tells a Züs client to send markers with chain fields. */
    public static final String VERSION = "v2";

    private BlobberReplies() {}

    public record Timings(List<ChallengeTiming> timings) {}

    /**
     * An upload session. {@code resumed} says that it was open already, and {@code uploads} how far its files have
     * come.
     */
    public record SessionState(String connectionId, Hash allocationRoot, boolean resumed, List<Uploaded> uploads) {}

    /** {@code bytes} is where the furthest part ends. The root is empty until the shard is whole. */
    public record Uploaded(Hash pathHash, long bytes, Hash validationRoot) {}

    /** The roots are those that the blobber computed, and are empty until the shard is whole. */
    public record Staged(
            String filename,
            long size,
            Hash hash,
            Hash validationRoot,
            Hash fixedMerkleRoot,
            long uploadLength,
            long uploadOffset) {
        public static Staged of(Ref ref) {
            return new Staged(ref.name(), ref.size(), ref.hash(), ref.validationRoot(), ref.fixedMerkleRoot(), 0, 0);
        }
    }

    public record LockState(
            int status,
            long createdAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            WriteMarker latestWriteMarker) {
        public static final int BUSY = 1;
        public static final int GRANTED = 2;

        public LockState(int status, long createdAt) {
            this(status, createdAt, null);
        }

        @JsonIgnore
        public boolean isGranted() {
            return status == GRANTED;
        }
    }

    public record Committed(Hash allocationRoot, boolean success, StoredMarker writeMarker) {}

    public record StoredMarker(@JsonProperty("WM") WriteMarker marker) {}

    /** {@code settled} says that the latest commit can no longer be rolled back, since what it replaced is being deleted. */
    public record LatestMarkers(
            @Nullable WriteMarker latestWriteMarker,
            @Nullable WriteMarker prevWriteMarker,
            String version,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean settled) {}

    /** {@code marker} is the blobber's latest, which tells whether its shards are those of the version. There is a
     * {@code voucher} unless the owner has signed for the ledger. */
    public record Kept(
            AllocationEvidence evidence,
            @Nullable WriteMarker marker,
            @Nullable Voucher voucher) {}

    /** An owner's allocations on a blobber, without their versions, and where its ledger and the network's other blobbers are. */
    public record Rosters(
            List<AllocationEvidence> allocations, List<String> ledgerUrls, String ledgerKey, List<String> peers) {}

    public record Listing(Hash allocationRoot, ListedEntry metaData, List<ListedEntry> list) {}

    public record Tree(
            ListedEntry metaData,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Tree> list) {}

    /** The top of a tree, with the marker that vouches for it. */
    public record MarkedTree(
            ListedEntry metaData,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Tree> list,
            @Nullable WriteMarker latestWriteMarker,
            String version) {}

    /** {@code totalPages} counts this page and those after it. The offsets are where the next one starts. */
    public record Refs(
            long totalPages,
            RemotePath offsetPath,
            long offsetDate,
            List<PagedRef> refs,
            @Nullable WriteMarker latestWriteMarker) {}

    /** A stale marker gets the stored one back, with an {@code error}. */
    public record Redeemed(
            boolean success,
            @Nullable ReadMarker latestRm,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) String error) {}

    public record Shared(String message) {}

    /** {@code status} is 204, or 404 when there was nothing to revoke. */
    public record Revoked(int status, String message) {}
}
