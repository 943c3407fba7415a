package org.shardproof.ledger.challenge;

import static java.util.Objects.requireNonNull;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.GoRandom;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Decides who is challenged in a round, and before which validators. */
public final class ChallengeDraw {
    /** A slot whose rebuild the ledger has countersigned is about to start a new chain of markers. */
    private static final String NOT_BEING_REPLACED = " and not exists (select r from RepairEntity r"
            + " where r.slotId = s.id and r.closedRound = 0 and r.marker is not null and s.repair.openOrder is not null)";

    private final EntityManager entities;
    private final Round round;
    private final NodeRepository registry;

    public ChallengeDraw(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
        this.registry = new NodeRepository(entities);
    }

    public boolean isDue() {
        return !targets(rebuilt()).isEmpty() && registry.proofsRun(round.number(), round.settings());
    }

    public Outputs.DrawnChallenges generate(Transaction transaction, Input.GenerateChallenge input) {
        ShardproofException.require(
                input.round() == round.number(), ErrorCode.INVALID_OPERATION, "the call is for another round");
        List<Outputs.DrawnChallenge> drawn = new ArrayList<>();
        List<SlotEntity> rebuilt = rebuilt();
        Deadlines deadlines = new Deadlines(entities, round);
        for (SlotEntity slot : targets(rebuilt)) {
            Challenge challenge =
                    issue(Challenge.idOf(transaction.hash(), round.previousHash(), drawn.size() + 1), slot);
            ChallengeEntity row = new ChallengeEntity(challenge, slot.id());
            deadlines.start(row);
            // Draws come faster than large shards can be read, so their queue would grow without end.
            if (row.readRounds() == 0 || rebuilt.contains(slot) || !deadlines.isReading(slot.blobberId())) {
                entities.persist(row);
                drawn.add(new Outputs.DrawnChallenge(
                        challenge.id(), slot.allocationId(), slot.blobberId(), challenge.validatorIds()));
            }
        }
        new BookRepository(entities).update(round, books -> drawn.forEach(new Earnings(books)::challenge));
        return new Outputs.DrawnChallenges(drawn);
    }

    private List<SlotEntity> rebuilt() {
        return entities.createQuery(
                        "select s from SlotEntity s, NodeEntity n where s.integrity.unverified = true and n.id = s.blobberId and n.healthyUntil >= ?1"
                                + " and s.integrity.damage is null and not exists (select c from ChallengeEntity c where c.settledRound = 0 and c.slotId = s.id)"
                                + NOT_BEING_REPLACED + " order by s.id",
                        SlotEntity.class)
                .setParameter(1, round.number())
                .getResultStream()
                .filter(slot -> !new RestoreService(entities).isAwaited(slot.allocationId()))
                .toList();
    }

    /** Each freshly rebuilt slot, and in every so many rounds one slot of a blobber drawn at random. */
    private List<SlotEntity> targets(List<SlotEntity> rebuilt) {
        List<SlotEntity> targets = new ArrayList<>(rebuilt);
        if (round.number() % round.settings().get(Setting.CHALLENGE_GAP_ROUNDS) == 0) {
            drawSlot().filter(slot -> !targets.contains(slot)).ifPresent(targets::add);
        }
        return targets;
    }

    private Optional<SlotEntity> drawSlot() {
        List<NodeEntity> blobbers = registry.online(Role.BLOBBER, round.number());
        GoRandom random = round.random("challenge");
        for (int next : random.perm(blobbers.size())) {
            List<String> slots = entities.createQuery(
                            "select s.id from SlotEntity s, AllocationEntity a where s.blobberId = ?1 and s.used > 0 and a.id = s.allocationId and a.state = ?2"
                                    + NOT_BEING_REPLACED + " order by s.id",
                            String.class)
                    .setParameter(1, blobbers.get(next).id())
                    .setParameter(2, Allocation.State.ACTIVE)
                    .getResultList();
            if (!slots.isEmpty()) {
                return Optional.of(entities.find(SlotEntity.class, slots.get(random.intn(slots.size()))))
                        // A proof could fall on what the holder is known, through no fault of its own, to lack.
                        .filter(slot -> !slot.hasReportedLoss()
                                && slot.obstacles().gaps().isEmpty()
                                && !new RestoreService(entities).isAwaited(slot.allocationId()));
            }
        }
        return Optional.empty();
    }

    private Challenge issue(String id, SlotEntity slot) {
        List<NodeEntity> online = registry.validators(round.number());
        List<Challenge.Validator> validators = Arrays.stream(round.random(id).perm(online.size()))
                .limit(validatorsWanted())
                .mapToObj(online::get)
                .map(validator -> new Challenge.Validator(validator.id(), validator.url()))
                .toList();
        WriteMarker marker = requireNonNull(slot.marker());
        String ledgerKey = slot.markerRepairId().isEmpty()
                ? ""
                : round.ledger().publicKey().hex();
        AllocationVersion version =
                new AllocationRepository(entities).require(slot.allocationId()).version();
        ObjectRecords records = new ObjectRecords(entities, slot.allocationId());
        String picked = marker.allocationRoot().equals(version.root(slot.index()))
                ? records.pickedBy(Round.seedOf(id), slot.index())
                : "";
        return new Challenge(
                id,
                round.time(),
                round.number(),
                slot.allocationId(),
                slot.blobberId(),
                Round.seedOf(id),
                marker.allocationRoot(),
                marker.timestamp(),
                validators,
                0,
                null,
                slot.markerRepairId(),
                ledgerKey,
                picked,
                records.find(picked)
                        .map(file -> Challenge.commitment(id, file.hash(slot.allocationId(), slot.index())))
                        .orElse(""));
    }

    private long validatorsWanted() {
        return round.settings().get(Setting.CHALLENGE_VALIDATORS);
    }
}
