package org.shardproof.ledger.challenge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.GoRandom;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.ValidatorPool;

/** Decides who is challenged in a round, and before which validators. */
public final class ChallengeDraw {

    private final ChallengeRepository challenges;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final NodeRepository nodes;
    private final ValidatorPool validators;
    private final BookRepository books;
    private final Deadlines deadlines;
    private final Round round;

    public ChallengeDraw(
            ChallengeRepository challenges,
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            NodeRepository nodes,
            ValidatorPool validators,
            BookRepository books,
            Deadlines deadlines,
            Round round) {
        this.challenges = challenges;
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.nodes = nodes;
        this.validators = validators;
        this.books = books;
        this.deadlines = deadlines;
        this.round = round;
    }

    public boolean isDue() {
        return !targets(rebuilt()).isEmpty() && validators.proofsRun(round.number(), round.settings());
    }

    public Outputs.DrawnChallenges generate(Transaction transaction, Input.GenerateChallenge input) {
        ShardproofException.require(
                input.round() == round.number(), ErrorCode.INVALID_OPERATION, "the call is for another round");
        List<Outputs.DrawnChallenge> drawn = new ArrayList<>();
        List<SlotEntity> rebuilt = rebuilt();

        for (SlotEntity slot : targets(rebuilt)) {
            Challenge challenge =
                    issue(Challenge.idOf(transaction.hash(), round.previousHash(), drawn.size() + 1), slot);
            ChallengeEntity row = new ChallengeEntity(challenge, slot.id());
            deadlines.start(row);
            // Draws come faster than large shards can be read, so their queue would grow without end.
            if (row.readRounds() == 0 || rebuilt.contains(slot) || !challenges.hasLargeShardOpen(slot.blobberId())) {
                challenges.add(row);
                drawn.add(new Outputs.DrawnChallenge(
                        challenge.id(), slot.allocationId(), slot.blobberId(), challenge.validatorIds()));
            }
        }
        books.update(round, draft -> drawn.forEach(new Earnings(draft)::challenge));
        return new Outputs.DrawnChallenges(drawn);
    }

    private List<SlotEntity> rebuilt() {
        return challenges.slotsToVerify(round.number()).stream()
                .filter(slot -> !restores.isPending(slot.allocationId()))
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
        List<NodeEntity> blobbers = nodes.online(Role.BLOBBER, round.number());
        GoRandom random = round.random("challenge");
        for (int next : random.perm(blobbers.size())) {
            List<String> held = challenges.slotsToDrawFrom(blobbers.get(next).id());
            if (!held.isEmpty()) {
                return Optional.of(slots.get(held.get(random.intn(held.size()))))
                        // A proof could fall on what the holder is known, through no fault of its own, to lack.
                        .filter(slot -> !slot.hasReportedLoss()
                                && slot.obstacles().gaps().isEmpty()
                                && !restores.isPending(slot.allocationId()));
            }
        }
        return Optional.empty();
    }

    private Challenge issue(String id, SlotEntity slot) {
        List<NodeEntity> online = validators.available(round.number());
        List<Challenge.Validator> chosen = Arrays.stream(round.random(id).perm(online.size()))
                .limit(validatorsWanted())
                .mapToObj(online::get)
                .map(validator -> new Challenge.Validator(validator.id(), validator.url()))
                .toList();
        WriteMarker marker = requireNonNull(slot.marker());
        String ledgerKey = slot.markerRepairId().isEmpty()
                ? ""
                : round.ledger().publicKey().hex();
        AllocationVersion version = allocations.require(slot.allocationId()).version();
        ObjectRecords records = allocations.objects(slot.allocationId());
        Hash picked = marker.allocationRoot().equals(version.root(slot.index()))
                ? records.pickedBy(Round.seedOf(new Hash(id)), slot.index())
                : Hash.NONE;
        return new Challenge(
                id,
                round.time(),
                round.number(),
                slot.allocationId(),
                slot.blobberId(),
                Round.seedOf(new Hash(id)),
                marker.allocationRoot(),
                marker.timestamp(),
                chosen,
                0,
                null,
                slot.markerRepairId(),
                ledgerKey,
                picked,
                records.find(picked)
                        .map(file -> Challenge.commitment(id, file.hash(slot.allocationId(), slot.index())))
                        .orElse(Hash.NONE));
    }

    private long validatorsWanted() {
        return round.settings().get(Setting.CHALLENGE_VALIDATORS);
    }
}
