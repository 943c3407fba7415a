package org.shardproof.ledger.availability;

import jakarta.persistence.EntityManager;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.ledger.chain.ChainRepository;

/** Stores availability challenges. */
public final class AvailabilityRepository {

    private final EntityManager entities;

    public AvailabilityRepository(EntityManager entities) {
        this.entities = entities;
    }

    List<AvailabilityEntity> open() {
        return entities.createQuery(
                        "select a from AvailabilityEntity a where a.settledRound = 0 order by a.createdRound, a.id",
                        AvailabilityEntity.class)
                .getResultList();
    }

    AvailabilityEntity require(String id) {
        AvailabilityEntity row = entities.find(AvailabilityEntity.class, id);
        if (row == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such availability challenge");
        }
        return row;
    }

    /** Newest first. */
    List<AvailabilityEntity> latest(Listing listing, ChainRepository.Rounds rounds) {
        return entities.createQuery(
                        "select a from AvailabilityEntity a where a.createdRound between ?1 and ?2"
                                + (listing.failedOnly() ? " and a.verdict like '%\"result\":\"unavailable\"%'" : "")
                                + " order by a.createdRound desc, a.id",
                        AvailabilityEntity.class)
                .setParameter(1, rounds.first())
                .setParameter(2, rounds.last())
                .setFirstResult(listing.offset())
                .setMaxResults(listing.limit())
                .getResultList();
    }

    /** They are found by the salt of the piece, which a repeat keeps. */
    List<AvailabilityEntity> settledForSamePiece(AvailabilityEntity repeat) {
        return entities.createQuery(
                        "select a from AvailabilityEntity a where a.slotId = ?1 and a.settledRound > 0 and a.body like ?2",
                        AvailabilityEntity.class)
                .setParameter(1, repeat.slotId())
                .setParameter(2, "%" + repeat.challenge().piece().salt() + "%")
                .getResultList();
    }

    /** Only those whose blobber is online. */
    List<AvailabilityEntity> dueForRepeat(long round, int limit) {
        return entities.createQuery(
                        "select a from AvailabilityEntity a, SlotEntity s, NodeEntity n where a.repeatRound > 0 and a.repeatRound <= ?1"
                                + " and s.id = a.slotId and n.id = s.blobberId and n.healthyUntil >= ?1 order by a.repeatRound, a.id",
                        AvailabilityEntity.class)
                .setParameter(1, round)
                .setMaxResults(limit)
                .getResultList();
    }

    long countPostponed(NodeId blobberId) {
        return entities.createQuery(
                        "select count(a) from AvailabilityEntity a, SlotEntity s where a.repeatRound > 0 and a.repeatRound = a.settledRound"
                                + " and s.id = a.slotId and s.blobberId = ?1",
                        Long.class)
                .setParameter(1, blobberId.hex())
                .getSingleResult();
    }

    void add(AvailabilityEntity challenge) {
        entities.persist(challenge);
    }
}
