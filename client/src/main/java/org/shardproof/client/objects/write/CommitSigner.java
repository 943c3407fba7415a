package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;

/** Signs a planned commit as the owner: the next version for the ledger, and a write marker for each blobber. */
final class CommitSigner {
    private final Wallet owner;
    private final Map<Participant, Optional<WriteMarker>> latest;
    private final AllocationVersion version;

    /** {@code latest} is the marker of each blobber that its next one has to follow. */
    CommitSigner(CommitPlan plan, Map<Participant, Optional<WriteMarker>> latest, Wallet owner, Instant now) {
        this.owner = owner;
        this.latest = latest;
        AllocationVersion base = plan.base().version();
        // Only a write marker needs a new time.
        long timestamp = plan.changesContent() ? nextTimestamp(plan, latest.values(), now) : base.timestamp();
        this.version = base.next(plan.root(), timestamp, owner);
    }

    AllocationVersion version() {
        return version;
    }

    /** Threads may call it side by side. */
    WriteMarker markerFor(Participant participant) {
        return WriteMarker.next(
                requireNonNull(latest.get(participant)).orElse(null),
                version.allocationId(),
                participant.id(),
                version.tree(participant.slot()),
                version.timestamp(),
                owner);
    }

    /** In order after the version and every marker before it, even if this machine's clock is behind. */
    private static long nextTimestamp(CommitPlan plan, Collection<Optional<WriteMarker>> latest, Instant now) {
        Allocation base = plan.base();
        // Every slot's root is empty if any is.
        Hash root = plan.root().hashes().get(0);
        long earliest = latest.stream()
                .flatMap(Optional::stream)
                .mapToLong(marker -> MarkerChain.earliestAfter(marker, true, root))
                .reduce(base.version().timestamp(), Math::max);
        return Math.max(Math.max(now.getEpochSecond(), base.startTime()), earliest);
    }
}
