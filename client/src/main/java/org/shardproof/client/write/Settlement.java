package org.shardproof.client.write;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.Catalog;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.AllocationVersion;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.marker.WriteMarker;

/** Brings blobbers that are one commit ahead of the ledger back to its version. */
final class Settlement {
    private static final int FENCES = 3;

    private final Connection connection;
    private final Peers peers;

    Settlement(Connection connection, Peers peers) {
        this.connection = connection;
        this.peers = peers;
    }

    /** How every writer begins. The lock comes first, or a live writer's commit would be taken for a dead one's. */
    Allocation lockAndSettle() {
        connection.lock();
        for (int attempt = 1; ; attempt++) {
            try {
                return settle();
            } catch (ShardproofException e) {
                // The commit that was to be fenced off has been recorded first.
                if (e.code() != ErrorCode.CONFLICT || attempt == FENCES) {
                    throw e;
                }
            }
        }
    }

    /** Rolls back commits that the ledger has not recorded, and returns the allocation as it then is. */
    Allocation settle() {
        Allocation allocation = current();
        Map<Member, WriteMarker> unrecorded = overtaking(allocation);
        if (unrecorded.isEmpty()) {
            return allocation;
        }
        // Their writer may only be slow. Once the version number has moved, the ledger will refuse its record.
        peers.ledger()
                .execute(new Input.CommitObjects(
                        allocation.version().fence(peers.wallet()), List.of(), Map.of(), List.of()));
        rollBack(unrecorded, allocation.version());
        return current();
    }

    /** Sends each blobber the empty marker that undoes its latest one. */
    void rollBack(Map<Member, WriteMarker> latest, AllocationVersion to) {
        connection
                .members()
                .ask(
                        latest.keySet(),
                        member -> member.client()
                                // Not the connection's own id, whose staged data a rollback would drop.
                                .rollback(
                                        UUID.randomUUID().toString(),
                                        requireNonNull(latest.get(member))
                                                .rollback(to.tree(member.slot()).fileMetaRoot(), peers.wallet())))
                .failures()
                .forEach(connection::drop);
    }

    Optional<WriteMarker> latest(Member member, Allocation allocation) {
        return checked(member.client().latestMarkers(), member, allocation);
    }

    /** The next marker repeats figures from this one, so it must be the owner's or the ledger's. */
    Optional<WriteMarker> checked(BlobberReplies.LatestMarkers reply, Member member, Allocation allocation) {
        WriteMarker marker = reply.latestWriteMarker();
        ShardproofException.require(
                marker == null
                        || marker.isFrom(allocation.owner(), allocation.id(), member.id())
                        || marker.isFrom(peers.ledger().key(), allocation.id(), member.id()),
                ErrorCode.INVALID_SIGNATURE,
                member.name() + ": sent a forged write marker");
        return Optional.ofNullable(marker);
    }

    static boolean isAt(Optional<WriteMarker> latest, AllocationVersion version, Member member) {
        return latest.map(WriteMarker::allocationRoot).orElse("").equals(version.root(member.slot()));
    }

    Allocation current() {
        Allocation allocation = peers.ledger().allocation(connection.allocationId());
        Catalog.checkSigned(allocation, allocation.version());
        return allocation;
    }

    private Map<Member, WriteMarker> overtaking(Allocation allocation) {
        Map<Member, WriteMarker> found = new HashMap<>();
        connection
                .members()
                .ask(connection.members().reachable(), member -> latest(member, allocation))
                .values()
                .forEach((member, latest) -> latest.filter(marker -> allocation.isOvertakenBy(marker, member.slot()))
                        .ifPresent(marker -> found.put(member, marker)));
        return found;
    }
}
