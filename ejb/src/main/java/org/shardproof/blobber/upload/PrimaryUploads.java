package org.shardproof.blobber.upload;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.client.objects.write.Participants;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.erasure.Striping;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.NodeContext;

/**
 * The primary's part in an upload: it stores the segments, codes them, checks the pieces and forwards them to the
 * secondaries.
 */
public final class PrimaryUploads {
    private static final Duration ALLOCATIONS_CACHED_FOR = Duration.ofSeconds(5);

    private final NodeContext node;
    private final Uploads uploads;
    private final ExpiringCache<AllocationId, Allocation> allocations;

    public PrimaryUploads(NodeContext node, Uploads uploads) {
        this.node = node;
        this.uploads = uploads;
        this.allocations = new ExpiringCache<>(node.clock(), ALLOCATIONS_CACHED_FOR);
    }

    /** A secondary that is slow or cannot be reached is only left out of the reply. */
    public ForwardRequest.Reply receive(
            SlotTerms terms,
            String sessionId,
            UploadMeta meta,
            byte[] segments,
            byte[] thumbnail,
            ForwardRequest request) {
        Allocation allocation = allocations
                .get(terms.allocationId(), () -> Optional.of(node.ledger().allocation(terms.allocationId())))
                .orElseThrow();
        Layout layout = allocation.layout();
        long segmentBytes = (long) layout.data() * Limits.BLOCK_BYTES;
        ShardproofException.require(
                terms.primary(), ErrorCode.INVALID_OPERATION, "this blobber is not the allocation's primary");
        ShardproofException.require(
                meta.uploadOffset() % segmentBytes == 0
                        && (segments.length % segmentBytes == 0
                                || meta.uploadOffset() + segments.length == meta.size()),
                ErrorCode.INVALID_PARAMETERS,
                "a part is whole segments of " + segmentBytes + " bytes");
        ShardproofException.require(
                request.targets().stream()
                                .map(ForwardRequest.Target::slot)
                                .filter(slot -> slot >= 0 && slot < layout.slots())
                                .distinct()
                                .count()
                        == request.targets().size(),
                ErrorCode.INVALID_PARAMETERS,
                "each target is a different secondary slot");

        byte[][] pieces = Striping.split(layout, segments);
        ReedSolomon.of(layout).encode(pieces, 0, pieces[0].length);
        request.targets()
                .forEach(target -> ShardproofException.require(
                        ForwardRequest.checksum(pieces[target.slot()]).equals(target.checksum()),
                        ErrorCode.SHARD_ROOT_MISMATCH,
                        "the pieces of " + meta.filepath() + " for slot " + target.slot()
                                + " do not have the checksum that was sent"));
        uploads.receive(terms, sessionId, meta, segments, thumbnail, true);

        UploadMeta part = UploadMeta.part(
                sessionId,
                meta.filepath(),
                "",
                layout.shardSize(meta.size()),
                meta.size(),
                meta.uploadOffset() / layout.data());
        List<Allocation.Slot> secondaries = request.targets().stream()
                .filter(target -> allocation.slot(target.slot()).blobberId().equals(target.blobberId()))
                .map(target -> allocation.slot(target.slot()))
                .toList();
        Participants participants = new Participants(allocation, secondaries, allocation.writeQuorum(), node.clients());
        return new ForwardRequest.Reply(List.copyOf(participants
                .each(participant -> {
                    participant.client().handOn(part, pieces[participant.slot()]);
                    return participant.slot();
                })
                .values()));
    }
}
