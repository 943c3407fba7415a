package org.shardproof.ledger.availability;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.Json;
import org.shardproof.ledger.allocation.OwedShard;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.chain.Round;

/** An availability challenge and, once it has ended, its ruling. */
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
    private @Nullable String ruling;

    protected AvailabilityEntity() {}

    AvailabilityEntity(PieceChallenge challenge, OwedShard debt) {
        this.id = challenge.id();
        this.slotId = debt.slotId();
        this.createdRound = challenge.round();
        this.objectVersion = debt.version();
        this.rebuilds = debt.rebuilds();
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
    AvailabilityVerdict ruling() {
        return ruling == null ? null : Json.parse(ruling, AvailabilityVerdict.class);
    }

    OwedShard debt() {
        PieceChallenge challenge = challenge();
        return new OwedShard(
                challenge.piece().allocationId(),
                slotId,
                challenge.blobber().id(),
                challenge.piece().pathHash(),
                objectVersion,
                rebuilds);
    }

    /** The challenge may be kept for longer than its round is. */
    void pinRound(Round round) {
        blockHash = createdRound == round.number() - 1 ? round.previousHash() : blockHash;
    }

    SignedChallenge summons(EntityManager entities, Wallet ledger) {
        return SignedChallenge.of(
                challenge(),
                blockHash.isEmpty()
                        ? new ChainRepository(entities).header(createdRound).digest()
                        : blockHash,
                ledger);
    }

    void settle(AvailabilityVerdict result, long round, long repeatFrom) {
        ruling = Json.text(result);
        settledRound = round;
        repeatRound = repeatFrom;
    }

    void repeated() {
        repeatRound = 0;
    }
}
