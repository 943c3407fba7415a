package org.shardproof.ledger.challenge;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;

/** A challenge and, once it is settled, its outcome. */
@Entity
@Table(name = "challenge")
public class ChallengeEntity {
    @Id
    private String id;

    @Column(name = "slot_id")
    private String slotId;

    @Column(name = "blobber_id")
    private String blobberId;

    @Column(name = "allocation_id")
    private String allocationId;

    @Column(name = "created_round")
    private long createdRound;

    @Column(name = "settled_round")
    private long settledRound;

    /** The rounds allowed for reading the shard; 0 for one that is quick to prove. */
    @Column(name = "read_rounds")
    private long readRounds;

    /** When the deadline is next looked at. */
    @Column(name = "due_round")
    private long dueRound;

    @Enumerated(EnumType.STRING)
    @Column
    private @Nullable Outcome outcome;

    @Column(name = "challenge_json")
    private String body;

    @Column(name = "payout_json")
    private @Nullable String payout;

    @Column(name = "tickets_json")
    private String tickets = "[]";

    protected ChallengeEntity() {}

    ChallengeEntity(Challenge challenge, String slotId) {
        this.id = challenge.id();
        this.slotId = slotId;
        this.blobberId = challenge.blobberId().hex();
        this.allocationId = challenge.allocationId().hex();
        this.createdRound = challenge.roundCreatedAt();
        this.body = Json.text(challenge);
    }

    String slotId() {
        return slotId;
    }

    long readRounds() {
        return readRounds;
    }

    void setDeadline(long reading, long due) {
        readRounds = reading;
        dueRound = due;
    }

    Challenge view() {
        Challenge issued = Json.parse(body, Challenge.class);
        return outcome == null ? issued : issued.settled(outcome);
    }

    Replies.ChallengeRecord details() {
        return new Replies.ChallengeRecord(
                view(),
                settledRound,
                payout == null ? Payout.NONE : Json.parse(payout, Payout.class),
                List.of(Json.parse(tickets, Replies.Ticket[].class)));
    }

    List<NodeId> passedBy() {
        return details().tickets().stream()
                .filter(Replies.Ticket::success)
                .map(Replies.Ticket::validatorId)
                .toList();
    }

    /** An answer that is refused is undone with its transaction. The signatures are in the log. */
    void setTickets(List<ValidationTicket> given) {
        tickets = Json.text(given.stream()
                .map(ticket -> new Replies.Ticket(
                        ticket.validatorId(),
                        ticket.success(),
                        ticket.timestamp(),
                        ticket.bare().messageCode()))
                .toList());
    }

    void settle(Outcome result, Payout paid, long round) {
        payout = Json.text(paid);
        outcome = result;
        settledRound = round;
    }
}
