package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** Stores which allocations have later versions than the ledger, since it was restored from a backup. */
public final class PendingRestoreRepository {

    private final EntityManager entities;

    public PendingRestoreRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** While a restore is pending, the records name files that blobbers have rightly deleted, and lack some that they must keep. */
    public boolean isPending(AllocationId allocationId) {
        return entities.find(PendingRestoreEntity.class, allocationId.hex()) != null;
    }

    public void requireNotPending(AllocationId allocationId) {
        ShardproofException.require(!isPending(allocationId), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
    }

    public void stopWaitingUpTo(AllocationId allocationId, long number) {
        Optional.ofNullable(entities.find(PendingRestoreEntity.class, allocationId.hex()))
                .filter(pending -> pending.number() <= number)
                .ifPresent(entities::remove);
        entities.flush();
    }

    void waitFor(RecordedVersion latest) {
        PendingRestoreEntity pending =
                entities.find(PendingRestoreEntity.class, latest.allocationId().hex());
        if (pending == null || pending.number() < latest.number()) {
            entities.merge(new PendingRestoreEntity(latest));
        }
    }

    List<PendingRestoreEntity> all() {
        return entities.createQuery(
                        "select a from PendingRestoreEntity a order by a.allocationId", PendingRestoreEntity.class)
                .getResultList();
    }
}
