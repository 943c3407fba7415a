package org.shardproof.ledger.survey;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;

/** Stores the latest survey of each allocation that has files in doubt. */
public final class SurveyRepository {

    private final EntityManager entities;

    public SurveyRepository(EntityManager entities) {
        this.entities = entities;
    }

    Optional<Survey> find(String allocationId) {
        return row(allocationId).map(SurveyEntity::survey);
    }

    List<String> allocationIds() {
        return entities.createQuery("select s.allocationId from SurveyEntity s", String.class)
                .getResultList();
    }

    void store(String allocationId, Survey survey) {
        entities.merge(new SurveyEntity(allocationId, survey));
    }

    void remove(String allocationId) {
        row(allocationId).ifPresent(entities::remove);
    }

    private Optional<SurveyEntity> row(String allocationId) {
        return Optional.ofNullable(entities.find(SurveyEntity.class, allocationId));
    }
}
