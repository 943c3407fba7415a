package org.shardproof.ledger.survey;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.id.AllocationId;

/** Stores the latest survey of each allocation that has files in doubt. */
public final class SurveyRepository {

    private final EntityManager entities;

    public SurveyRepository(EntityManager entities) {
        this.entities = entities;
    }

    Optional<Survey> find(AllocationId allocationId) {
        return row(allocationId).map(SurveyEntity::survey);
    }

    List<AllocationId> allocationIds() {
        return entities.createQuery("select s.allocationId from SurveyEntity s", String.class)
                .getResultStream()
                .map(AllocationId::new)
                .toList();
    }

    void store(AllocationId allocationId, Survey survey) {
        entities.merge(new SurveyEntity(allocationId, survey));
    }

    void remove(AllocationId allocationId) {
        row(allocationId).ifPresent(entities::remove);
    }

    private Optional<SurveyEntity> row(AllocationId allocationId) {
        return Optional.ofNullable(entities.find(SurveyEntity.class, allocationId.hex()));
    }
}
