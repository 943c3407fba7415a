package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.node.version.VersionLog;

/**
 * Takes back from the blobbers what the ledger recorded after the backup that it was restored from. It believes only its
 * own signature, so it does not matter who the sender is.
 */
public final class RestoreService {
    /** Long enough for a blobber that is away to fetch them, short of its removal. */
    private static final Duration VERSIONS_KEPT = Duration.ofDays(3);

    private static final int ROUNDS_BETWEEN_PRUNINGS = 600;

    private final EntityManager entities;
    private final AllocationRepository allocations;

    public RestoreService(EntityManager entities) {
        this.entities = entities;
        this.allocations = new AllocationRepository(entities);
    }

    /** Records name the owner's files, so only the blobbers that hold those get more than the latest number. */
    public RecordedVersion.Page versions(String allocationId, long after, String callerId) {
        AllocationEntity allocation = allocations.require(allocationId);
        boolean holds = allocations.slots(allocationId).stream()
                .anyMatch(slot -> slot.blobberId().equals(callerId));
        return new RecordedVersion.Page(
                allocation.version().number(),
                allocation.versionDated(),
                holds ? new VersionLog(entities, allocationId).after(after) : List.of());
    }

    public void prune(Round round) {
        if (round.number() % ROUNDS_BETWEEN_PRUNINGS == 0) {
            VersionLog.forgetAllBefore(entities, round.time() - VERSIONS_KEPT.toSeconds());
        }
    }

    /** While it is, the records name files that blobbers have rightly deleted, and lack some that they must keep. */
    public boolean isAwaited(String allocationId) {
        return entities.find(PendingRestoreEntity.class, allocationId) != null;
    }

    public void requireNotAwaited(String allocationId) {
        ShardproofException.require(!isAwaited(allocationId), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
    }

    /** An empty id stands for every owner. */
    public List<Alert> alerts(String ownerId) {
        return entities.createQuery(
                        "select a from PendingRestoreEntity a order by a.allocationId", PendingRestoreEntity.class)
                .getResultStream()
                .filter(awaited -> ownerId.isEmpty() || awaited.ownerId().equals(ownerId))
                .map(awaited -> awaited.alert(entities.find(AllocationEntity.class, awaited.allocationId())))
                .toList();
    }

    public void restore(Round round, Input.RestoreAllocation call) {
        RecordedVersion.Origin origin =
                call.first().checkedOrigin(round.ledger().publicKey());
        AllocationAccount account =
                new BookRepository(entities).post(round, books -> new AllocationRules(books).reopen(origin));
        AllocationEntity allocation =
                allocations.add(round, origin, account, origin.request().creationDate());
        stopWaitingUpTo(allocation.id(), 0);
    }

    /** Every blobber sends the same, so what the ledger has already is passed over. */
    public void restore(Round round, Input.RestoreVersions call) {
        RecordedVersion latest = call.latest();
        String allocationId = latest.allocationId();
        latest.checkSigned(round.ledger().publicKey(), allocationId);
        AllocationEntity allocation = entities.find(AllocationEntity.class, allocationId);
        if (allocation == null) {
            await(latest);
            return;
        }
        allocation.state().checkOpen();
        for (RecordedVersion next : call.versions()) {
            next.checkSigned(round.ledger().publicKey(), allocationId);
            if (next.number() == allocation.version().number() + 1 && allocation.isBefore(next)) {
                new CommitService(entities).recordAgain(round, allocation, next);
            }
        }
        stopWaitingUpTo(allocationId, allocation.version().number());
        if (allocation.isBefore(latest)) {
            await(latest);
        }
    }

    public void stopWaitingUpTo(String allocationId, long number) {
        Optional.ofNullable(entities.find(PendingRestoreEntity.class, allocationId))
                .filter(awaited -> awaited.number() <= number)
                .ifPresent(entities::remove);
        entities.flush();
    }

    private void await(RecordedVersion latest) {
        PendingRestoreEntity awaited = entities.find(PendingRestoreEntity.class, latest.allocationId());
        if (awaited == null || awaited.number() < latest.number()) {
            entities.merge(new PendingRestoreEntity(latest));
        }
    }
}
