package org.shardproof.ledger.availability;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.ledger.allocation.OwedShard;
import org.shardproof.ledger.chain.Round;

/** An availability challenge and, once it has ended, its verdict. */
@Entity
@Table(name = "availability")
public class AvailabilityEntity {
    @Id
    private String id;

    @Column(name = "slot_id")
    private String slotId;

    @Column(name = "created_round")
    private long createdRound;

    @Column(name = "settled_round")
    private long settledRound;

    /** The version in which the file was written. In any other, it is another file. */
    @Column(name = "object_version")
    private long objectVersion;

    /** How often the slot had been rebuilt. */
    @Column
    private long rebuilds;

    /** The round from which the same piece is to be challenged again, or 0. */
    @Column(name = "repeat_round")
    private long repeatRound;

    /** Empty until the round after the challenge's. */
    @Column(name = "block_hash")
    private String blockHash = "";

    @Column(name = "challenge_json")
    private String body;

    @Column(name = "ruling_json")
    private @Nullable String verdict;

    protected AvailabilityEntity() {}

    AvailabilityEntity(PieceChallenge challenge, OwedShard shard) {
        this.id = challenge.id();
        this.slotId = shard.slotId();
        this.createdRound = challenge.round();
        this.objectVersion = shard.version();
        this.rebuilds = shard.rebuilds();
        this.body = Json.text(challenge);
    }

    PieceChallenge challenge() {
        return Json.parse(body, PieceChallenge.class);
    }

    String slotId() {
        return slotId;
    }

    long settledRound() {
        return settledRound;
    }

    @Nullable
    AvailabilityVerdict verdict() {
        return verdict == null ? null : Json.parse(verdict, AvailabilityVerdict.class);
    }

    OwedShard shard() {
        PieceChallenge challenge = challenge();
        return new OwedShard(
                challenge.piece().allocationId(),
                slotId,
                challenge.blobber().id(),
                challenge.piece().pathHash(),
                objectVersion,
                rebuilds);
    }

    /** Keeps the hash of the challenge's round, since the challenge may be kept for longer than that round is. */
    void pinRound(Round round) {
        blockHash = createdRound == round.number() - 1 ? round.previousHash().hex() : blockHash;
    }

    Optional<Hash> pinnedBlockHash() {
        return Optional.of(new Hash(blockHash)).filter(hash -> !hash.isEmpty());
    }

    void settle(AvailabilityVerdict result, long round, long repeatFrom) {
        verdict = Json.text(result);
        settledRound = round;
        repeatRound = repeatFrom;
    }

    void clearRepeat() {
        repeatRound = 0;
    }
}
