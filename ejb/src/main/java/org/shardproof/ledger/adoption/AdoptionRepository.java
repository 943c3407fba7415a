package org.shardproof.ledger.adoption;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;

/** Stores the allocations that wait to be adopted, and the former ledgers that the operator has named. */
public final class AdoptionRepository {
    private final EntityManager entities;

    public AdoptionRepository(EntityManager entities) {
        this.entities = entities;
    }

    Optional<AdoptionEntity> find(AllocationId allocationId) {
        return Optional.ofNullable(entities.find(AdoptionEntity.class, allocationId.hex()));
    }

    List<AdoptionEntity> all() {
        return entities.createQuery("select a from AdoptionEntity a order by a.allocationId", AdoptionEntity.class)
                .getResultList();
    }

    List<AdoptionEntity> copied(int limit) {
        return entities.createQuery(
                        "select a from AdoptionEntity a where a.copied = true order by a.allocationId",
                        AdoptionEntity.class)
                .setMaxResults(limit)
                .getResultList();
    }

    AdoptionEntity add(AdoptionEntity adoption) {
        entities.persist(adoption);
        return adoption;
    }

    void remove(AdoptionEntity adoption) {
        entities.remove(adoption);
    }

    void trust(PublicKey ledger, boolean allowStale) {
        entities.merge(new FormerLedgerEntity(ledger, allowStale));
    }

    /** By their keys, whether a version that may be stale will do. */
    Map<String, Boolean> formerLedgers() {
        return entities.createQuery("select f from FormerLedgerEntity f", FormerLedgerEntity.class)
                .getResultStream()
                .collect(Collectors.toMap(FormerLedgerEntity::ledgerKey, FormerLedgerEntity::allowsStale));
    }
}
