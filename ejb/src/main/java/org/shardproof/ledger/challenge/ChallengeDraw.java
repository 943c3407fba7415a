package org.shardproof.ledger.challenge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.proof.Challenge;
import org.shardproof.ledger.allocation.AllocationRepository;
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

    /** Bounds the work of a round. At the normal pace that is enough for 25,000 blobbers. */
    private static final int TURNS_PER_ROUND = 16;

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
        boolean anyRebuilt = !rebuilt().isEmpty();
        // The cheapest questions come first.
        return (anyRebuilt || !waiting().isEmpty())
                && validators.proofsRun(round.number(), round.settings())
                && (anyRebuilt || !turns().isEmpty());
    }

    /** Challenges each freshly rebuilt slot, and one slot of each blobber whose turn it is. */
    public Outputs.DrawnChallenges generate(Transaction transaction, Input.GenerateChallenge input) {
        ShardproofException.require(
                input.round() == round.number(), ErrorCode.INVALID_OPERATION, "the call is for another round");
        List<Outputs.DrawnChallenge> drawn = new ArrayList<>();
        List<SlotEntity> rebuilt = rebuilt();
        List<SlotEntity> turns = turns();
        turns.forEach(slot -> endTurn(nodes.require(slot.blobberId())));
        for (SlotEntity slot :
                Stream.concat(rebuilt.stream(), turns.stream()).distinct().toList()) {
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
                .filter(this::isSettled)
                .toList();
    }

    /**
     * It is the turn of every blobber that has waited for a whole period. If there is none, then in every so many rounds it is
     * that of the one that has waited longest. One that has nothing to prove loses its turn.
     */
    private List<SlotEntity> turns() {

        List<SlotEntity> targets = new ArrayList<>();
        for (NodeEntity blobber : waiting()) {
            if (targets.isEmpty() || isOverdue(blobber)) {
                drawSlot(blobber.id()).ifPresentOrElse(targets::add, () -> endTurn(blobber));
            }
        }
        return targets;
    }

    private List<NodeEntity> waiting() {
        boolean anybody = round.number() % round.settings().get(Setting.CHALLENGE_GAP_ROUNDS) == 0;
        return nodes.longestUnchallenged(round.number(), round.number() - (anybody ? 1 : period()), TURNS_PER_ROUND);
    }

    /** Blobbers that came due together, as after an upgrade, get waits of different lengths, which spreads them out. */
    private void endTurn(NodeEntity blobber) {
        long head = isOverdue(blobber) ? round.random("wait" + blobber.id()).int63n(period() / 4 + 1) : 0;
        blobber.markChallenged(round.number() - head);
    }

    private boolean isOverdue(NodeEntity blobber) {
        return round.number() - blobber.challengedIn() >= period();
    }

    private long period() {
        return round.settings().get(Setting.CHALLENGE_PERIOD_ROUNDS);
    }

    /** In proportion to its bytes. */
    private Optional<SlotEntity> drawSlot(NodeId blobberId) {
        return slots.pick(
                slots.withDataOn(blobberId),
                round.random("challenge" + blobberId)::int63n,
                slot -> allocations.require(slot.allocationId()).state() == Allocation.State.ACTIVE
                        && isSettled(slot)
                        // A proof could fall on what the holder is known, through no fault of its own, to lack.
                        && !slot.hasReportedLoss()
                        && slot.obstacles().gaps().isEmpty());
    }

    /** A slot whose rebuild the ledger has countersigned is about to start a new chain of markers. */
    private boolean isSettled(SlotEntity slot) {
        return !slot.isCountersigned() && !restores.isPending(slot.allocationId());
    }

    private Challenge issue(String id, SlotEntity slot) {
        List<Challenge.Validator> chosen = validators
                .shuffled(round.number(), round.random(id))
                .limit(validatorsWanted())
                .map(validator -> new Challenge.Validator(validator.id(), validator.url()))
                .toList();
        WriteMarker marker = requireNonNull(slot.marker());
        String ledgerKey = slot.markerRepairId().isEmpty()
                ? ""
                : round.ledger().publicKey().hex();
        NamedFiles.Aim aim = new NamedFiles(challenges, allocations, slots).aim(id, slot);
        return new Challenge(
                id,
                round.time(),
                round.number(),
                slot.allocationId(),
                slot.blobberId(),
                aim.seed(),
                marker.allocationRoot(),
                marker.timestamp(),
                marker.isChained() ? marker.chainHash() : null,
                chosen,
                0,
                null,
                slot.markerRepairId(),
                ledgerKey,
                aim.pathHash(),
                aim.commitment(),
                false);
    }

    private long validatorsWanted() {
        return round.settings().get(Setting.CHALLENGE_VALIDATORS);
    }
}
