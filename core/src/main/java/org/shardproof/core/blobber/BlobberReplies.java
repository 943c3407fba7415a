package org.shardproof.core.blobber;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;

/** The bodies of a blobber's routes. */
public final class BlobberReplies {
    private BlobberReplies() {}

    public record Connection(String connectionId, String allocationRoot) {}

    /** The roots are those that the blobber computed, and are empty until the shard is whole. */
    public record Staged(String filename, long size, String validationRoot, String fixedMerkleRoot) {}

    public record LockState(int status, long createdAt) {
        public static final int BUSY = 1;
        public static final int GRANTED = 2;
    }

    public record Committed(String allocationRoot, boolean success) {}

    public record LatestMarkers(
            @Nullable WriteMarker latestWriteMarker,
            @Nullable WriteMarker prevWriteMarker,
            String version) {}

    public record Listing(String allocationRoot, Ref metaData, List<Ref> list) {}
}
