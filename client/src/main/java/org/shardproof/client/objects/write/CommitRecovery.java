package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;

/** Brings blobbers that are one commit ahead of the ledger back to its version. */
public final class CommitRecovery {
    private static final int FENCES = 3;

    private final UploadSession connection;
    private final NodeClients clients;

    public CommitRecovery(UploadSession connection, NodeClients clients) {
        this.connection = connection;
        this.clients = clients;
    }

    /** How every writer begins. The lock comes first, or a live writer's commit would be taken for a dead one's. */
    public Allocation lockAndSettle() {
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
        Map<Participant, WriteMarker> unrecorded = overtaking(allocation);
        if (unrecorded.isEmpty()) {
            return allocation;
        }
        // Their writer may only be slow. Once the version number has moved, the ledger will refuse its record.
        clients.ledger()
                .execute(new Input.CommitObjects(
                        allocation.version().fence(clients.wallet()), List.of(), Map.of(), List.of()));
        rollBack(unrecorded, allocation.version());
        return current();
    }

    /** Sends each blobber the empty marker that undoes its latest one. */
    void rollBack(Map<Participant, WriteMarker> latest, AllocationVersion to) {
        connection
                .members()
                .ask(
                        latest.keySet(),
                        member -> member.client()
                                // Not the connection's own id, whose staged data a rollback would drop.
                                .rollback(
                                        UUID.randomUUID().toString(),
                                        requireNonNull(latest.get(member))
                                                .rollback(to.tree(member.slot()).fileMetaRoot(), clients.wallet())))
                .failures()
                .forEach(connection::drop);
    }

    Optional<WriteMarker> latest(Participant member, Allocation allocation) {
        return checked(member.client().latestMarkers(), member, allocation);
    }

    /** The next marker repeats figures from this one, so it must be the owner's or the ledger's. */
    Optional<WriteMarker> checked(BlobberReplies.LatestMarkers reply, Participant member, Allocation allocation) {
        WriteMarker marker = reply.latestWriteMarker();
        ShardproofException.require(
                marker == null
                        || marker.isFrom(allocation.owner(), allocation.id(), member.id())
                        || marker.isFrom(clients.ledger().key(), allocation.id(), member.id()),
                ErrorCode.INVALID_SIGNATURE,
                member.name() + ": sent a forged write marker");
        return Optional.ofNullable(marker);
    }

    static boolean isAt(Optional<WriteMarker> latest, AllocationVersion version, Participant member) {
        return latest.map(WriteMarker::allocationRoot).orElse("").equals(version.root(member.slot()));
    }

    Allocation current() {
        Allocation allocation = clients.ledger().allocation(connection.allocationId());
        VerifiedTree.checkSigned(allocation, allocation.version());
        return allocation;
    }

    private Map<Participant, WriteMarker> overtaking(Allocation allocation) {
        Map<Participant, WriteMarker> found = new HashMap<>();
        connection
                .members()
                .ask(connection.members().reachable(), member -> latest(member, allocation))
                .values()
                .forEach((member, latest) -> latest.filter(marker -> allocation.isOvertakenBy(marker, member.slot()))
                        .ifPresent(marker -> found.put(member, marker)));
        return found;
    }
}
