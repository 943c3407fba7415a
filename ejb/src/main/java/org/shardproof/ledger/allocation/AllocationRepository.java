package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.node.database.KeyWindow;
import org.shardproof.node.version.VersionLog;

/** Stores allocations, with their object records and their versions. */
public final class AllocationRepository {

    private final EntityManager entities;

    public AllocationRepository(EntityManager entities) {
        this.entities = entities;
    }

    public Optional<AllocationEntity> find(AllocationId id) {
        return Optional.ofNullable(entities.find(AllocationEntity.class, id.hex()));
    }

    public AllocationEntity require(AllocationId id) {
        return find(id).orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such allocation"));
    }

    /** What the owner asked for. */
    public Input.NewAllocation terms(AllocationId id) {
        String request = entities.createQuery("select a.request from AllocationEntity a where a.id = ?1", String.class)
                .setParameter(1, id.hex())
                .getSingleResult();
        return (Input.NewAllocation) Json.parse(request, Transaction.class).input();
    }

    public AllocationEntity requireOpen(AllocationId id) {
        AllocationEntity allocation = require(id);
        allocation.state().checkOpen();
        return allocation;
    }

    /** Oldest first. An empty id stands for every owner. */
    public List<AllocationEntity> ownedBy(String ownerId) {
        TypedQuery<AllocationEntity> query = entities.createQuery(
                "select a from AllocationEntity a" + (ownerId.isEmpty() ? "" : " where a.ownerId = ?1")
                        + " order by a.createdRound, a.startTime, a.id",
                AllocationEntity.class);
        return (ownerId.isEmpty() ? query : query.setParameter(1, ownerId)).getResultList();
    }

    /** The same, without those that are closed. */
    public List<AllocationEntity> openOwnedBy(String ownerId) {
        return ownedBy(ownerId).stream()
                .filter(allocation -> !allocation.state().isClosed())
                .toList();
    }

    /** In order of id. */
    public List<AllocationEntity> openAfter(String id, int limit) {
        return entities.createQuery(
                        "select a from AllocationEntity a where a.id > ?1 and a.state <> ?2 and a.state <> ?3 order by a.id",
                        AllocationEntity.class)
                .setParameter(1, id)
                .setParameter(2, Allocation.State.FINALIZED)
                .setParameter(3, Allocation.State.CANCELED)
                .setMaxResults(limit)
                .getResultList();
    }

    public long countOpenOwnedBy(String ownerId) {
        return entities.createQuery(
                        "select count(a) from AllocationEntity a where a.ownerId = ?1 and a.state <> ?2 and a.state <> ?3",
                        Long.class)
                .setParameter(1, ownerId)
                .setParameter(2, Allocation.State.FINALIZED)
                .setParameter(3, Allocation.State.CANCELED)
                .getSingleResult();
    }

    public List<String> idsIn(KeyWindow window) {
        return window.read(from -> entities.createQuery(
                "select a.id from AllocationEntity a where a.id" + from + " order by a.id", String.class));
    }

    public List<AllocationId> dueForReview(long time, int limit) {
        return entities.createQuery(
                        "select a.id from AllocationEntity a where a.reviewAt <= ?1 order by a.reviewAt", String.class)
                .setParameter(1, time)
                .setMaxResults(limit)
                .getResultStream()
                .map(AllocationId::new)
                .toList();
    }

    public List<AllocationEntity> expiredWithReviewAfter(long time) {
        return entities.createQuery(
                        "select a from AllocationEntity a where a.state = ?1 and a.reviewAt > ?2",
                        AllocationEntity.class)
                .setParameter(1, Allocation.State.EXPIRED)
                .setParameter(2, time)
                .getResultList();
    }

    /** Those whose latest commit was made before that time, and can still be rolled back. */
    public List<AllocationEntity> withRollbackOlderThan(long time, int limit) {
        return entities.createQuery(
                        "select a from AllocationEntity a where a.canRollBack = true and a.versionDated < ?1",
                        AllocationEntity.class)
                .setParameter(1, time)
                .setMaxResults(limit)
                .getResultList();
    }

    /** One that is closed, and still has records to be deleted. */
    public Optional<AllocationEntity> nextToClear() {
        return entities.createQuery("select a from AllocationEntity a where a.clearing = true", AllocationEntity.class)
                .setMaxResults(1)
                .getResultStream()
                .findFirst();
    }

    public ObjectRecords objects(AllocationId allocationId) {
        return new ObjectRecords(entities, allocationId);
    }

    VersionLog versions(AllocationId allocationId) {
        return new VersionLog(entities, allocationId);
    }

    void forgetVersionsBefore(long time) {
        VersionLog.forgetAllBefore(entities, time);
    }

    /** The round that made the owner's last allocation up to that time, or 0. */
    long lastRoundOf(String ownerId, long time) {
        Long round = entities.createQuery(
                        "select max(a.createdRound) from AllocationEntity a where a.ownerId = ?1 and a.startTime <= ?2",
                        Long.class)
                .setParameter(1, ownerId)
                .setParameter(2, time)
                .getSingleResult();
        return round == null ? 0 : round;
    }

    /** It is written at once, since the rows of its slots refer to it. */
    void add(AllocationEntity allocation) {
        entities.persist(allocation);
        entities.flush();
    }
}
