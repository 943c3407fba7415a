package org.shardproof.client.write;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.Catalog;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.AllocationVersion;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.ObjectChanges;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.TreeEditor;

/**
 * Commits what a connection staged: first on the blobbers, each of which can still undo it, then on the ledger. The
 * ledger's record is what makes it count, and a commit that never got there is rolled back by the next writer.
 */
final class Commit {
    private static final Duration LOCK_WAIT = Duration.ofMinutes(2);
    private static final Duration LOCK_POLL = Duration.ofMillis(200);

    private final String allocationId;
    private final Connection connection;
    private final Peers peers;

    Commit(String allocationId, Connection connection, Peers peers) {
        this.allocationId = allocationId;
        this.connection = connection;
        this.peers = peers;
    }

    /** Returns false if the changes leave the tree as it is. */
    boolean run(ObjectChanges changes) {
        lock();
        Allocation allocation = settle();
        AllocationVersion base = allocation.version();
        FileIds ids = new FileIds(UUID.randomUUID());
        TreeEditor<ObjectRecord> tree = new Catalog(peers.ledger(), allocation).editor(ids);
        changes.applyTo(tree, allocation.layout());
        ObjectRecord root = tree.finish().root();
        if (base.describes(root)) {
            return false;
        }
        Map<Connection.Member, Optional<WriteMarker>> latest =
                connection.each(member -> latestInStep(member, allocation));
        AllocationVersion next = base.next(root, timestamp(allocation, latest.values()), peers.wallet());
        try {
            List<String> acknowledged = List.copyOf(connection
                    .each(member -> {
                        WriteMarker marker = WriteMarker.next(
                                requireNonNull(latest.get(member)).orElse(null),
                                allocationId,
                                member.id(),
                                next.tree(member.slot()),
                                next.timestamp(),
                                peers.wallet());
                        member.client().commit(connection.id(), marker, ids.issued());
                        return member.id();
                    })
                    .values());
            peers.ledger().execute(new Input.CommitObjects(next, changes, ids.issued(), acknowledged));
            return true;
        } catch (ShardproofException e) {
            try {
                settle();
            } catch (ShardproofException left) {
                e.addSuppressed(left);
            }
            throw e;
        }
    }

    /** In slot order, so that two writers queue up instead of each holding half. The lock only spares them a conflict. */
    private void lock() {
        Instant deadline = peers.clock().instant().plus(LOCK_WAIT);
        for (Connection.Member member : connection.live()) {
            try {
                while (!member.client().lock(connection.id())) {
                    ShardproofException.require(
                            peers.clock().instant().isBefore(deadline),
                            ErrorCode.CONFLICT,
                            member.name() + ": another writer holds the lock");
                    Parallel.pause(LOCK_POLL);
                }
            } catch (ShardproofException e) {
                connection.drop(member, e);
            }
        }
        connection.requireQuorum();
    }

    /** Rolls back commits that the ledger has not recorded, and returns the allocation as it then is. */
    private Allocation settle() {
        Allocation allocation = new Catalog(peers.ledger(), peers.ledger().allocation(allocationId)).allocation();
        AllocationVersion version = allocation.version();
        Map<Connection.Member, Optional<WriteMarker>> unrecorded = peers.parallel()
                .each(
                        connection.reachable(),
                        member -> latest(member, allocation)
                                .filter(marker -> version.isOvertakenBy(marker, member.slot())))
                .values();
        unrecorded.values().removeIf(Optional::isEmpty);
        if (unrecorded.isEmpty()) {
            return allocation;
        }
        // Their writer may only be slow. Once the version number has moved, the ledger will refuse its record.
        peers.ledger()
                .execute(new Input.CommitObjects(
                        version.fence(peers.wallet()), ObjectChanges.NONE, Map.of(), List.of()));
        peers.parallel()
                .each(
                        unrecorded.keySet(),
                        member -> member.client()
                                .rollback(
                                        connection.id(),
                                        requireNonNull(unrecorded.get(member))
                                                .orElseThrow()
                                                .rollback(version.fileMetaRoot(), peers.wallet())))
                .failures()
                .forEach(connection::drop);
        return peers.ledger().allocation(allocationId);
    }

    private Optional<WriteMarker> latestInStep(Connection.Member member, Allocation allocation) {
        Optional<WriteMarker> latest = latest(member, allocation);
        AllocationVersion version = allocation.version();
        ShardproofException.require(
                allocation.blobberDetails().get(member.slot()).blobberId().equals(member.id())
                        && latest.map(WriteMarker::allocationRoot)
                                .orElse("")
                                .equals(version.slotRoots().get(member.slot())),
                ErrorCode.CONFLICT,
                member.name() + ": not at the allocation's latest version");
        return latest;
    }

    /** The next marker repeats figures from this one, so it must be the owner's or the ledger's. */
    private Optional<WriteMarker> latest(Connection.Member member, Allocation allocation) {
        WriteMarker marker = member.client().latestMarkers().latestWriteMarker();
        ShardproofException.require(
                marker == null
                        || marker.isFrom(allocation.owner(), allocationId, member.id())
                        || marker.isFrom(peers.ledger().key(), allocationId, member.id()),
                ErrorCode.INVALID_SIGNATURE,
                member.name() + ": sent a forged write marker");
        return Optional.ofNullable(marker);
    }

    private long timestamp(Allocation allocation, Collection<Optional<WriteMarker>> latest) {
        long last = latest.stream()
                .flatMap(Optional::stream)
                .mapToLong(WriteMarker::timestamp)
                .reduce(allocation.version().timestamp(), Math::max);
        return Math.max(Math.max(peers.clock().instant().getEpochSecond(), allocation.startTime()), last + 1);
    }
}
