package org.shardproof.ledger.sampling;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.ledger.registry.NodeEntity;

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

    /** The ids of the blobbers that are new, or whose next sample is due. */
    List<NodeId> scheduled(long round) {
        return entities.createQuery(
                        "select n.id from NodeEntity n where n.role = ?1 and not exists (select s from SampleEntity s where s.id = n.id"
                                + " and (s.stage <> ?2 or s.since > ?3)) order by n.id",
                        String.class)
                .setParameter(1, Role.BLOBBER)
                .setParameter(2, SampleEntity.Stage.WAITING)
                .setParameter(3, round)
                .getResultStream()
                .map(NodeId::new)
                .toList();
    }

    /** The blobbers that are online in {@code round}, and whose next sample is due only after the {@code later} one. */
    List<NodeEntity> scheduledAfter(long later, long round) {
        return entities.createQuery(
                        "select n from NodeEntity n, SampleEntity s where s.id = n.id and s.stage = ?1 and s.since > ?2 and n.healthyUntil >= ?3 order by n.id",
                        NodeEntity.class)
                .setParameter(1, SampleEntity.Stage.WAITING)
                .setParameter(2, later)
                .setParameter(3, round)
                .getResultList();
    }

    void add(SampleEntity sample) {
        entities.persist(sample);
    }

    void remove(SampleEntity sample) {
        entities.remove(sample);
    }
}
