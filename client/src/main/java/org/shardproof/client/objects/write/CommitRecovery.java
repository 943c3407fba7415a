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
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;

/** Deals with a commit that blobbers have taken and the ledger may not have: an earlier writer's, or this session's own. */
final class CommitRecovery {
    private static final int FENCE_ATTEMPTS = 3;

    private interface MarkerSource {
        Optional<WriteMarker> latestOf(Participant participant, Allocation allocation);
    }

    private final UploadSession session;
    private final NodeClients clients;

    CommitRecovery(UploadSession session, NodeClients clients) {
        this.session = session;
        this.clients = clients;
    }

    /** Rolls back what an earlier writer left unrecorded, and returns the allocation as it then is. It needs the lock. */
    Allocation recover() {
        for (int attempt = 1; ; attempt++) {
            try {
                return rollBackUnrecorded(attempt == 1 ? session::markerBefore : this::askForMarker);
            } catch (ShardproofException e) {
                // The commit that was to be fenced off has been recorded first.
                if (e.code() != ErrorCode.CONFLICT || attempt == FENCE_ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    /** What to throw for a commit that failed before any marker was sent: the failure, or that the race was lost. */
    ShardproofException failureBeforeMarkers(ShardproofException failure, Allocation base) {
        try {
            return hasLostRace(failure, base, false) ? new LostRaceException(failure) : failure;
        } catch (ShardproofException e) {
            failure.addSuppressed(e);
            return failure;
        }
    }

    /**
     * For a commit that failed after its markers had gone out. It returns if the ledger has recorded the version
     * {@code sent} after all, and only its reply was lost. Otherwise it rolls the blobbers back and throws.
     */
    WriteResult resultAfterMarkers(ShardproofException failure, Allocation base, AllocationVersion sent) {
        boolean lostRace = false;
        try {
            // Before the rollback, whose own fence would look like another writer's version.
            lostRace = hasLostRace(failure, base, true);
            if (rollBackUnrecorded(this::askForMarker).version().equals(sent)) {
                return new WriteResult(1, session.problems());
            }
        } catch (ShardproofException e) {
            failure.addSuppressed(e);
        }
        throw lostRace ? new LostRaceException(failure) : failure;
    }

    /** Sends each blobber the empty marker that undoes its latest one. */
    void rollBack(Map<Participant, WriteMarker> latest, AllocationVersion to) {
        session.participants()
                .ask(
                        latest.keySet(),
                        participant -> participant
                                .client()
                                // Not the session's own id, whose staged data a rollback would drop.
                                .rollback(
                                        UUID.randomUUID().toString(),
                                        requireNonNull(latest.get(participant))
                                                .rollback(
                                                        to.tree(participant.slot())
                                                                .fileMetaRoot(),
                                                        clients.wallet())))
                .failures()
                .forEach(session::drop);
    }

    /** After any other failure the ledger may have recorded the commit, and a move or a copy cannot be made twice. */
    private boolean hasLostRace(ShardproofException failure, Allocation base, boolean markersSent) {
        if (failure.code() != ErrorCode.CONFLICT && failure.code() != ErrorCode.TOO_FEW_BLOBBERS) {
            return false;
        }
        Allocation now = currentAllocation();
        Participants participants = session.participants();
        return now.version().number() != base.version().number()
                || participants.all().stream()
                        .anyMatch(participant -> !participant.holdsSlotOf(now)
                                || (markersSent
                                        && participants.failedWith(participant, ErrorCode.ALLOCATION_ROOT_MISMATCH)));
    }

    private Optional<WriteMarker> askForMarker(Participant participant, Allocation allocation) {
        return participant.latestMarker(allocation, clients.ledger().key());
    }

    private Allocation rollBackUnrecorded(MarkerSource markers) {
        Allocation allocation = currentAllocation();
        Map<Participant, WriteMarker> unrecorded = unrecordedMarkers(allocation, markers);
        if (unrecorded.isEmpty()) {
            return allocation;
        }
        // Their writer may only be slow. A fence, which is an unchanged version with the next number, makes the ledger
        // refuse it.
        clients.ledger()
                .execute(new Input.CommitObjects(
                        allocation.version().fence(clients.wallet()), List.of(), Map.of(), List.of()));
        rollBack(unrecorded, allocation.version());
        return currentAllocation();
    }

    private Allocation currentAllocation() {
        Allocation allocation = clients.ledger().allocation(session.allocationId());
        VerifiedTree.checkSigned(allocation, allocation.version());
        // Blobbers took the first number for the ledger's, and would let an acknowledged commit be rolled back.
        ShardproofException.require(
                allocation.version().number()
                        >= session.participants().allocation().version().number(),
                ErrorCode.CONFLICT,
                Allocation.RESTORING_ADVICE);
        return allocation;
    }

    /** The markers of the blobbers that are one commit ahead of the ledger. */
    private Map<Participant, WriteMarker> unrecordedMarkers(Allocation allocation, MarkerSource markers) {
        Map<Participant, WriteMarker> found = new HashMap<>();
        session.participants()
                .ask(session.participants().reachable(), participant -> markers.latestOf(participant, allocation))
                .values()
                .forEach((participant, latest) -> latest.filter(
                                marker -> allocation.isOvertakenBy(marker, participant.slot()))
                        .ifPresent(marker -> found.put(participant, marker)));
        return found;
    }
}
