package org.shardproof.ledger.challenge;

import jakarta.persistence.EntityManager;
import java.util.List;
import org.shardproof.core.Limits;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.Round;

/**
 * How long a blobber has to answer. Every challenge gets the set number of rounds. One for a large shard also gets the
 * time to scan that shard, and the shards of the blobber's earlier challenges, since it reads them one after another.
 */
final class Deadlines {
    /** A spinning disk that is serving others too. A leaf has a stripe in every block, so it costs a whole scan. */
    private static final long SCAN_BYTES_PER_SECOND = 32 << 20;

    private final EntityManager entities;
    private final Round round;

    Deadlines(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
    }

    void start(ChallengeEntity row) {
        row.allow(readRounds(row), round.number() + round.settings().get(Setting.CHALLENGE_DEADLINE_ROUNDS));
    }

    /** Gives a challenge that has come due whatever more it is owed, and says whether that leaves it any time. */
    boolean extend(ChallengeEntity row) {
        Challenge challenge = row.view();
        long reading = Math.max(row.readRounds(), readRounds(row));
        long due = challenge.roundCreatedAt()
                + round.settings().get(Setting.CHALLENGE_DEADLINE_ROUNDS)
                + (reading == 0 ? 0 : reading + queuedBefore(challenge));
        row.allow(reading, due);
        return due > round.number();
    }

    /** Whether the blobber has a challenge for a large shard open. */
    boolean isReading(String blobberId) {
        return !entities.createQuery(
                        "select c.id from ChallengeEntity c where c.settledRound = 0 and c.blobberId = ?1 and c.readRounds > 0",
                        String.class)
                .setParameter(1, blobberId)
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }

    private long readRounds(ChallengeEntity row) {
        long bytes = bytesToRead(row.view(), new AllocationRepository(entities).slot(row.slotId()));
        return bytes <= Limits.QUICK_SHARD_BYTES
                ? 0
                : Limits.ceilDiv(
                        bytes * 1000 / SCAN_BYTES_PER_SECOND, round.settings().get(Setting.ROUND_MILLIS));
    }

    /** The blobber answers on its latest tree. Unless that is the one in the records, the seed may pick any file. */
    private long bytesToRead(Challenge challenge, SlotEntity slot) {
        AllocationVersion version =
                new AllocationRepository(entities).require(slot.allocationId()).version();
        WriteMarker marker = slot.marker();
        boolean sameTree = marker != null
                && marker.timestamp() == challenge.timestamp()
                && marker.allocationRoot().equals(challenge.allocationRoot())
                && marker.allocationRoot().equals(version.root(slot.index()));
        if (sameTree && !challenge.filePathHash().isEmpty()) {
            return new ObjectRecords(entities, slot.allocationId()).shardSize(challenge.filePathHash(), slot.index());
        }
        long used = entities.createQuery("select s.used from SlotEntity s where s.id = ?1", Long.class)
                .setParameter(1, slot.id())
                .getSingleResult();
        return Math.min(
                Limits.SHARD_BYTES, Math.max(used, version.tree(slot.index()).size()));
    }

    /** The reading that the blobber had been given, and had not yet answered for, when this challenge was made. */
    private long queuedBefore(Challenge challenge) {
        // Two queries, so that each can use the index.
        return List.of("c.settledRound = 0", "c.settledRound >= ?2").stream()
                .flatMap(state -> entities.createQuery(
                                "select c.readRounds from ChallengeEntity c where " + state
                                        + " and c.blobberId = ?1 and c.readRounds > 0"
                                        + " and (c.createdRound < ?2 or (c.createdRound = ?2 and c.id < ?3))",
                                Long.class)
                        .setParameter(1, challenge.blobberId())
                        .setParameter(2, challenge.roundCreatedAt())
                        .setParameter(3, challenge.id())
                        .getResultStream())
                .mapToLong(Long::longValue)
                .sum();
    }
}
