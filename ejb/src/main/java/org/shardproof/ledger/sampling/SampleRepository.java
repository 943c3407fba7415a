package org.shardproof.ledger.sampling;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.id.NodeId;

/** Stores where the sampling of each blobber stands, and the readers' reports that are to be rechecked. */
public final class SampleRepository {

    private final EntityManager entities;

    public SampleRepository(EntityManager entities) {
        this.entities = entities;
    }

    Optional<SampleEntity> find(String id) {
        return Optional.ofNullable(entities.find(SampleEntity.class, id));
    }

    List<SampleEntity> at(SampleEntity.Stage stage) {
        return entities.createQuery(
                        "select s from SampleEntity s where s.stage = ?1 order by s.since, s.id", SampleEntity.class)
                .setParameter(1, stage)
                .getResultList();
    }

    /** The blobbers whose next task is due, the earliest first. */
    List<NodeId> scheduled(long round) {
        return entities.createQuery(
                        "select s.blobberId from SampleEntity s where s.stage = ?1 and s.since <= ?2 order by s.since, s.id",
                        String.class)
                .setParameter(1, SampleEntity.Stage.WAITING)
                .setParameter(2, round)
                .getResultStream()
                .map(NodeId::new)
                .toList();
    }

    void add(SampleEntity sample) {
        entities.persist(sample);
    }

    void remove(SampleEntity sample) {
        entities.remove(sample);
    }
}
