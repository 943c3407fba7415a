package org.shardproof.client.volume.store;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.tree.RemotePath;

/**
 * Why the latest head cannot be read, and which earlier one stands in for it.
 *
 * @param standIn that head's record, or null for the empty volume before the first
 * @param isProtected whether the volume is, so that the stand-in's packs are all still there
 * @param moves what the packs say of where blobs lie, if some were moved since the stand-in
 */
public record LostHead(
        VersionRecord latest,
        TooFewShardsException cause,
        @Nullable VersionRecord standIn,
        boolean isProtected,
        Relocations.@Nullable Edits moves) {
    private static final Duration KEEP_ALL = Duration.ofDays(36_500);

    /** Whether a write can go on from the stand-in, although a change of snapshots, shares or settings is lost. */
    public boolean resetsState() {
        return allowsWrites() && latest.state() != (standIn == null ? 0 : standIn.state());
    }

    /** What is lost may have revoked any share, and named any version or lengthened history. */
    Head safe(Head head, NodeStore nodes) {
        Head placed = moves == null ? head : head.withRelocations(moves.applyTo(nodes, null));
        return resetsState() ? placed.withShares(List.of()).withKeep(KEEP_ALL) : placed;
    }

    /** Whether the stand-in is some revision of that version, and so has its files. */
    boolean hasFilesOf(VersionRecord version) {
        return standIn != null && standIn.number() == version.number();
    }

    /** Only if the latest will not come back, and no moved blob is lost with it. */
    boolean allowsWrites() {
        return cause.isLoss() && (isProtected || moves != null || standIn == null || latest.epoch() == standIn.epoch());
    }

    TooFewShardsException failure() {
        long readable = standIn == null ? 0 : standIn.number();
        String advice;
        if (!cause.isLoss()) {
            advice = "version " + latest.number() + " is out of reach until its blobbers are back, and '--at "
                    + readable + "' reads an earlier state";
        } else if (!allowsWrites()) {
            advice = "the head of version " + latest.number()
                    + " is lost, and to find where data was moved every pack must be in reach; try again when the blobbers are back";
        } else if (readable == 0) {
            advice = "version " + latest.number()
                    + " is lost, and no earlier one can be read; 'shardproof rollback' starts afresh";
        } else {
            advice = "version " + latest.number() + " is lost; '--at " + readable
                    + "' reads the newest that is left, and 'shardproof restore / --at " + readable
                    + "' goes on from there";
        }
        return cause.of(RemotePath.ROOT)
                .advising(advice
                        + (resetsState()
                                ? ". That ends all shares, since a change of snapshots, shares or settings is lost too"
                                : ""));
    }
}
