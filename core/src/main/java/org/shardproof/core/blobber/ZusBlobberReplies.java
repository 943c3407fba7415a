package org.shardproof.core.blobber;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.annotation.JsonNaming;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.RemotePath;

/** A blobber's replies that only a Züs client asks for. Dates that are text are in RFC 3339. */
public final class ZusBlobberReplies {
    private ZusBlobberReplies() {}

    public record Refs(
            long totalPages,
            RemotePath offsetPath,
            String offsetDate,
            List<PagedRef> refs,
            @Nullable WriteMarker latestWriteMarker) {
        public static Refs of(BlobberReplies.Refs page) {
            return new Refs(
                    page.totalPages(),
                    page.offsetPath(),
                    date(page.offsetDate()),
                    page.refs(),
                    page.latestWriteMarker());
        }
    }

    /** {@code offset} is that of the next page. */
    public record RecentRefs(long offset, List<PagedRef> refs) {}

    public record FileStats(
            @JsonUnwrapped ListedEntry entry,
            @JsonProperty("CreatedAt") String created) {
        public static FileStats of(ListedEntry entry) {
            return new FileStats(entry, date(entry.createdAt()));
        }
    }

    /** Anybody may ask for this, so it has only what the ledger shows to anybody. The root is the last that was redeemed. */
    @JsonNaming(PropertyNamingStrategies.UpperCamelCaseStrategy.class)
    public record SlotStats(
            @JsonProperty("ID") AllocationId id,
            AllocationId tx,
            long totalSize,
            long usedSize,
            @JsonProperty("OwnerID") String ownerId,
            String ownerPublicKey,
            long expiration,
            Hash allocationRoot,
            long blobberSize,
            long blobberSizeUsed,
            @JsonProperty("LatestRedeemedWM") Hash latestRedeemed,
            boolean finalized,
            List<Terms> terms) {
        public static SlotStats of(Allocation allocation, Allocation.Slot slot) {
            WriteMarker redeemed = slot.redeemed();
            Hash root = redeemed == null ? Hash.NONE : redeemed.allocationRoot();
            Allocation.Prices prices = slot.funding().terms();
            return new SlotStats(
                    allocation.id(),
                    allocation.tx(),
                    allocation.size(),
                    allocation.funding().stats().usedSize(),
                    allocation.ownerId(),
                    allocation.ownerPublicKey(),
                    allocation.funding().expirationDate(),
                    root,
                    slot.funding().size(),
                    slot.funding().stats().usedSize(),
                    root,
                    allocation.finalized(),
                    List.of(new Terms(slot.blobberId(), allocation.id(), prices.readPrice(), prices.writePrice())));
        }
    }

    @JsonNaming(PropertyNamingStrategies.UpperCamelCaseStrategy.class)
    public record Terms(
            @JsonProperty("BlobberID") NodeId blobberId,
            @JsonProperty("AllocationID") AllocationId allocationId,
            long readPrice,
            long writePrice) {}

    /** The time can be a client's, so it is kept within the years that have four digits. */
    private static String date(long seconds) {
        return Instant.ofEpochSecond(Math.max(0, Math.min(seconds, 253_402_300_799L)))
                .toString();
    }
}
