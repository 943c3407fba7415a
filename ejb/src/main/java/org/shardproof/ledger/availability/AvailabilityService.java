package org.shardproof.ledger.availability;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.node.NodeEvent;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.Evidence;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.Outage;

/** Finds availability challenges, and ends each exactly once. */
public final class AvailabilityService {
    private final EntityManager entities;
    private final Wallet ledger;

    public AvailabilityService(EntityManager entities, Wallet ledger) {
        this.entities = entities;
        this.ledger = ledger;
    }

    /** The oldest open ones on whose committee the validator sits. */
    public List<SignedChallenge> openFor(String validatorId) {
        return open().stream()
                .filter(row -> row.challenge().seatOf(validatorId) >= 0)
                .limit(Replies.CHALLENGES_PER_PAGE)
                .map(row -> row.summons(entities, ledger))
                .toList();
    }

    public Replies.Availability get(String id) {
        return view(require(id));
    }

    /** Newest first. */
    public List<Replies.Availability> latest(boolean failedOnly, int offset, int limit) {
        return entities.createQuery(
                        "select a from AvailabilityEntity a"
                                + (failedOnly ? " where a.ruling like '%\"result\":\"unavailable\"%'" : "")
                                + " order by a.createdRound desc",
                        AvailabilityEntity.class)
                .setFirstResult(offset)
                .setMaxResults(limit)
                .getResultStream()
                .map(this::view)
                .toList();
    }

    public AvailabilityVerdict attest(Round round, String senderId, Input.AttestAvailability call) {
        AvailabilityEntity row = require(call.attestation().challengeId());
        ShardproofException.require(
                row.settledRound() == 0, ErrorCode.INVALID_OPERATION, "the challenge is settled already");
        ShardproofException.require(
                row.debt().isOwed(entities) && !isPostponed(row, round),
                ErrorCode.INVALID_OPERATION,
                "the piece is no longer owed");
        row.pinRound(round);
        SignedChallenge whole = row.summons(entities, ledger);
        SignedChallenge summons = SignedChallenge.of(whole.challenge().asLogged(), whole.blockHash(), ledger);
        BookRepository rows = new BookRepository(entities);
        AvailabilityVerdict ruling =
                rows.post(round, books -> new AvailabilityRules(books).attest(senderId, summons, call));
        long repeatFrom = 0;
        if (ruling.result() == AvailabilityVerdict.Result.UNAVAILABLE) {
            SlotEntity slot = new AllocationRepository(entities).slot(row.slotId());
            slot.failCheck(RepairOrder.Reason.UNAVAILABLE_PIECE);
            NodeRepository registry = new NodeRepository(entities);
            registry.note(
                    registry.require(ruling.blobberId()),
                    round.number(),
                    NodeEvent.Kind.UNAVAILABLE_PIECE,
                    "it did not serve a piece of slot " + slot.index(),
                    Evidence.ofChallenge(slot.allocationId(), ruling.challengeId(), ruling.slashed()));
            repeatFrom = new AvailabilityRules(rows.view())
                    .coolsUntil(summons.challenge().piece().allocationId(), ruling.blobberId());
        }
        row.settle(ruling, round.number(), repeatFrom);
        return ruling;
    }

    public boolean anyToClose(Round round) {
        List<AvailabilityEntity> open = open();
        open.forEach(row -> row.pinRound(round));
        return open.stream().anyMatch(row -> end(row, round).isPresent());
    }

    /** Ends the challenges that can have no verdict any more. */
    public Outputs.AvailabilityClosed close(Round round) {
        List<AvailabilityVerdict> dropped = new ArrayList<>();
        for (AvailabilityEntity row : open()) {
            end(row, round).ifPresent(result -> {
                PieceChallenge challenge = row.challenge();
                AvailabilityVerdict ruling = AvailabilityVerdict.without(
                        challenge.id(), challenge.blobber().id(), result);
                new BookRepository(entities)
                        .update(
                                round,
                                books -> new AvailabilityRules(books).drop(ruling.blobberId(), ruling.challengeId()));
                row.settle(ruling, round.number(), result == AvailabilityVerdict.Result.POSTPONED ? round.number() : 0);
                dropped.add(ruling);
            });
        }
        return new Outputs.AvailabilityClosed(dropped);
    }

    private Optional<AvailabilityVerdict.Result> end(AvailabilityEntity row, Round round) {
        if (row.challenge().round() == round.number()) {
            return Optional.empty();
        } else if (!row.debt().isOwed(entities)) {
            return Optional.of(AvailabilityVerdict.Result.NO_LONGER_OWED);
        } else if (isPostponed(row, round)) {
            return Optional.of(AvailabilityVerdict.Result.POSTPONED);
        }
        return Optional.of(AvailabilityVerdict.Result.EXPIRED)
                .filter(expired -> round.number() >= row.challenge().expiresIn());
    }

    /** A restart is no offence. A piece is put off only for the offline grace, so going offline dodges nothing, short of a mass failure. */
    private boolean isPostponed(AvailabilityEntity row, Round round) {
        PieceChallenge challenge = row.challenge();
        return !new NodeRepository(entities)
                        .require(challenge.blobber().id())
                        .wasOnlineThroughout(challenge.round(), round.number())
                && (challenge.trigger() != PieceChallenge.Trigger.REPEATED
                        || isWithinGrace(row, round)
                        || new Outage(entities, round.settings(), round.number()).isMass());
    }

    /** For a repeat, which has the salt of those before it. One of a piece that was unavailable gets no grace. */
    private boolean isWithinGrace(AvailabilityEntity repeat, Round round) {
        List<AvailabilityEntity> earlier = entities.createQuery(
                        "select a from AvailabilityEntity a where a.slotId = ?1 and a.settledRound > 0 and a.body like ?2",
                        AvailabilityEntity.class)
                .setParameter(1, repeat.slotId())
                .setParameter(2, "%" + repeat.challenge().piece().salt() + "%")
                .getResultList();
        return !earlier.isEmpty()
                && earlier.stream()
                        .allMatch(row -> requireNonNull(row.ruling()).result() == AvailabilityVerdict.Result.POSTPONED
                                && !round.isPast(row.challenge().round(), Setting.OFFLINE_GRACE_ROUNDS));
    }

    private Replies.Availability view(AvailabilityEntity row) {
        AvailabilityVerdict ruling = row.ruling();
        Certificate certificate = ruling == null || ruling.attestation() == null
                ? null
                : Certificate.of(
                        row.summons(entities, ledger),
                        ruling.attestation(),
                        row.settledRound(),
                        ruling.slashed(),
                        ledger);
        return new Replies.Availability(
                row.challenge(),
                row.settledRound(),
                ruling == null ? null : ruling.result(),
                ruling == null ? null : ruling.finding(),
                ruling == null ? List.of() : ruling.rewards(),
                certificate);
    }

    private List<AvailabilityEntity> open() {
        return entities.createQuery(
                        "select a from AvailabilityEntity a where a.settledRound = 0 order by a.createdRound, a.id",
                        AvailabilityEntity.class)
                .getResultList();
    }

    private AvailabilityEntity require(String id) {
        AvailabilityEntity row = entities.find(AvailabilityEntity.class, id);
        if (row == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such availability challenge");
        }
        return row;
    }
}
