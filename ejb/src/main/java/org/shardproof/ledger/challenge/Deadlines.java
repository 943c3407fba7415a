package org.shardproof.ledger.challenge;

import org.shardproof.core.Limits;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.Round;

/**
 * How long a blobber has to answer. Every challenge gets the set number of rounds. One for a large shard also gets the
 * time to scan that shard, and the shards of the blobber's earlier challenges, since it reads them one after another.
 */
public final class Deadlines {
    /** A spinning disk that is serving others too. A leaf has a stripe in every block, so it costs a whole scan. */
    private static final long SCAN_BYTES_PER_SECOND = 32 << 20;

    private final ChallengeRepository challenges;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final Round round;

    public Deadlines(
            ChallengeRepository challenges, AllocationRepository allocations, SlotRepository slots, Round round) {
        this.challenges = challenges;
        this.allocations = allocations;
        this.slots = slots;
        this.round = round;
    }

    void start(ChallengeEntity row) {
        row.setDeadline(readRounds(row), round.number() + round.settings().get(Setting.CHALLENGE_DEADLINE_ROUNDS));
    }

    /** Gives a challenge that has come due whatever more it is owed, and says whether that leaves it any time. */
    boolean extend(ChallengeEntity row) {
        Challenge challenge = row.view();
        long reading = Math.max(row.readRounds(), readRounds(row));
        long due = challenge.roundCreatedAt()
                + round.settings().get(Setting.CHALLENGE_DEADLINE_ROUNDS)
                + (reading == 0 ? 0 : reading + challenges.readRoundsBefore(challenge));
        row.setDeadline(reading, due);
        return due > round.number();
    }

    private long readRounds(ChallengeEntity row) {
        long bytes = bytesToRead(row.view(), slots.get(row.slotId()));
        return bytes <= Limits.QUICK_SHARD_BYTES
                ? 0
                : Limits.ceilDiv(
                        bytes * 1000 / SCAN_BYTES_PER_SECOND, round.settings().get(Setting.ROUND_MILLIS));
    }

    /** Unless the blobber's latest tree is the one in the records, the answer may be for any file. */
    private long bytesToRead(Challenge challenge, SlotEntity slot) {
        AllocationVersion version = allocations.require(slot.allocationId()).version();
        WriteMarker marker = slot.marker();
        boolean sameTree = marker != null
                && challenge.names(marker)
                && marker.allocationRoot().equals(version.root(slot.index()));
        if (sameTree && !challenge.filePathHash().isEmpty()) {
            return allocations.objects(slot.allocationId()).shardSize(challenge.filePathHash(), slot.index());
        }

        return Math.min(
                Limits.SHARD_BYTES,
                Math.max(slot.used(), version.tree(slot.index()).size()));
    }
}
