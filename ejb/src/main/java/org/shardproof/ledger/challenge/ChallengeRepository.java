package org.shardproof.ledger.challenge;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.chain.Round;

/** Stores proof challenges, and finds the slots that can be given one. */
public final class ChallengeRepository {
    private static final int EXPIRED_AT_ONCE = 200;
    private final EntityManager entities;

    public ChallengeRepository(EntityManager entities) {
        this.entities = entities;
    }

    public List<Challenge> open(NodeId blobberId, long afterRound, int limit) {
        return entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.createdRound > ?1 and c.blobberId = ?2 order by c.createdRound, c.id",
                        ChallengeEntity.class)
                .setParameter(1, afterRound)
                .setParameter(2, blobberId.hex())
                .setMaxResults(limit)
                .getResultStream()
                .map(ChallengeEntity::view)
                .toList();
    }

    public long openCount() {
        return entities.createQuery("select count(c) from ChallengeEntity c where c.settledRound = 0", Long.class)
                .getSingleResult();
    }

    /** Newest first. An empty filter matches all. */
    public List<Replies.ChallengeRecord> latest(
            NodeId blobberId, AllocationId allocationId, String id, Listing listing, ChainRepository.Rounds rounds) {
        Map<String, String> filters =
                new TreeMap<>(Map.of("blobberId", blobberId.hex(), "allocationId", allocationId.hex(), "id", id));
        filters.values().removeIf(String::isEmpty);
        TypedQuery<ChallengeEntity> query = entities.createQuery(
                "select c from ChallengeEntity c where c.createdRound between :first and :last"
                        + filters.keySet().stream()
                                .map(field -> " and c." + field + " = :" + field)
                                .collect(Collectors.joining())
                        + (listing.failedOnly() ? " and c.outcome in :failures" : "")
                        + " order by c.createdRound desc, c.id",
                ChallengeEntity.class);
        filters.forEach(query::setParameter);
        query.setParameter("first", rounds.first()).setParameter("last", rounds.last());
        if (listing.failedOnly()) {
            query.setParameter(
                    "failures",
                    Arrays.stream(Outcome.values()).filter(Outcome::isFailure).toList());
        }
        return query.setFirstResult(listing.offset())
                .setMaxResults(listing.limit())
                .getResultStream()
                .map(ChallengeEntity::details)
                .toList();
    }

    /** Ends the open challenges of a slot that is rebuilt or closed, as the books do. */
    public void release(String slotId, Round round) {
        openOn(slotId).forEach(row -> row.settle(Outcome.NO_LONGER_OWED, Payout.NONE, round.number()));
    }

    List<ChallengeEntity> due(Round round) {
        return entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.dueRound <= ?1 order by c.createdRound, c.id",
                        ChallengeEntity.class)
                .setParameter(1, round.number())
                .setMaxResults(EXPIRED_AT_ONCE)
                .getResultList();
    }

    ChallengeEntity require(NodeId blobberId, String id) {
        ChallengeEntity row = entities.find(ChallengeEntity.class, id);
        if (row == null || !row.view().blobberId().equals(blobberId)) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "this blobber has no such challenge");
        }
        return row;
    }

    /** Whether the blobber has a challenge for a large shard open. */
    boolean hasLargeShardOpen(NodeId blobberId) {
        return !entities.createQuery(
                        "select c.id from ChallengeEntity c where c.settledRound = 0 and c.blobberId = ?1 and c.readRounds > 0",
                        String.class)
                .setParameter(1, blobberId.hex())
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }

    /** The reading that the blobber had been given, and had not yet answered for, when this challenge was made. */
    long readRoundsBefore(Challenge challenge) {
        // Two queries, so that each can use the index.
        return List.of("c.settledRound = 0", "c.settledRound >= ?2").stream()
                .flatMap(state -> entities.createQuery(
                                "select c.readRounds from ChallengeEntity c where " + state
                                        + " and c.blobberId = ?1 and c.readRounds > 0"
                                        + " and (c.createdRound < ?2 or (c.createdRound = ?2 and c.id < ?3))",
                                Long.class)
                        .setParameter(1, challenge.blobberId().hex())
                        .setParameter(2, challenge.roundCreatedAt())
                        .setParameter(3, challenge.id())
                        .getResultStream())
                .mapToLong(Long::longValue)
                .sum();
    }

    /** The rebuilt slots that have yet to get their first challenge, on blobbers that are online. */
    List<SlotEntity> slotsToVerify(long round) {
        return entities.createQuery(
                        "select s from SlotEntity s, NodeEntity n where s.integrity.unverified = true and n.id = s.blobberId and n.healthyUntil >= ?1"
                                + " and s.integrity.damage is null and not exists (select c from ChallengeEntity c where c.settledRound = 0 and c.slotId = s.id)"
                                + " order by s.id",
                        SlotEntity.class)
                .setParameter(1, round)
                .getResultList();
    }

    void add(ChallengeEntity challenge) {
        entities.persist(challenge);
    }

    /** For a slot whose holder has caught up: it still owes the files of the challenges that are about to be released. */
    public void scheduleFollowUps(String slotId) {
        openOn(slotId).forEach(row -> entities.persist(new FollowUpEntity(row.view(), slotId)));
    }

    /** Those whose blobber is online. */
    public List<FollowUpEntity> dueFollowUps(long round, int limit) {
        return entities.createQuery(
                        "select f from FollowUpEntity f, SlotEntity s, NodeEntity n where s.id = f.slotId"
                                + " and n.id = s.blobberId and n.healthyUntil >= ?1 order by f.challengeId",
                        FollowUpEntity.class)
                .setParameter(1, round)
                .setMaxResults(limit)
                .getResultList();
    }

    public void remove(FollowUpEntity followUp) {
        entities.remove(followUp);
    }

    private List<ChallengeEntity> openOn(String slotId) {
        return entities.createQuery(
                        "select c from ChallengeEntity c where c.settledRound = 0 and c.slotId = ?1",
                        ChallengeEntity.class)
                .setParameter(1, slotId)
                .getResultList();
    }
}
