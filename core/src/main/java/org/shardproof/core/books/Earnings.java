package org.shardproof.core.books;

import java.util.List;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.Stats;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Payout;
import org.shardproof.core.proof.Majority;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.proof.ValidationTicket;

/**
 * What writes, challenges and repairs do to a slot's pay. Each challenge has its pay set aside when it is drawn, so the
 * order in which answers arrive changes nothing.
 */
public final class Earnings {
    private final Books books;
    private final AllocationRules allocations;

    public Earnings(Books books) {
        this.books = books;
        this.allocations = new AllocationRules(books);
    }

    /** The blobber has redeemed a marker, after which it stores {@code used} bytes. */
    public void wrote(AllocationId allocationId, NodeId blobberId, long used) {
        AllocationAccount allocation = allocations.requireOpen(allocationId);
        SlotAccount slot = allocation.requireSlot(blobberId);
        long change = used - slot.used();
        long left = allocation.expiry - books.now();
        if (slot.used() == 0) {
            // New data earns from now on, not from the last challenge of data that is gone.
            slot.carried = slot.takeVested(books.now(), allocation.expiry);
            slot.storedSince = books.now();
        }
        allocation.count(slot, books.provider(blobberId), stats -> stats.wrote(change));
        long cost = Payments.write(change, slot.writePrice, left);
        if (change >= 0) {
            allocations.pay(allocation, slot, cost);
        } else {
            // Small deletions count as a block each, and must not drain the pay for what stays.
            allocation.refund(slot, Math.min(cost, Math.max(0, slot.pool - slot.storageCost(left))));
        }
    }

    public void challenge(Outputs.DrawnChallenge drawn) {
        AllocationAccount allocation = allocations.requireOpen(drawn.allocationId());
        SlotAccount slot = allocation.requireSlot(drawn.blobberId());
        ShardproofException.require(
                !drawn.validators().isEmpty()
                        && Set.copyOf(drawn.validators()).size()
                                == drawn.validators().size()
                        && drawn.validators().stream().allMatch(new ProviderRules(books)::canValidate),
                ErrorCode.INVALID_OPERATION,
                "a challenge needs distinct validators that are admitted and staked");
        slot.openChallenges.add(new SlotAccount.OpenChallenge(
                drawn.id(), books.round(), drawn.validators(), slot.takeVested(books.now(), allocation.expiry)));
        allocation.count(slot, books.provider(drawn.blobberId()), Stats::challenged);
    }

    /** Settles a challenge by its tickets. */
    public Outputs.Settled answer(AllocationId allocationId, NodeId blobberId, Input.ChallengeResponse response) {
        AllocationAccount allocation = allocations.requireOpen(allocationId);
        SlotAccount slot = allocation.requireSlot(blobberId);
        SlotAccount.OpenChallenge challenge = open(slot, response.challengeId());
        List<ValidationTicket> tickets = response.validationTickets();
        ShardproofException.require(
                tickets.stream().map(ValidationTicket::validatorId).distinct().count() == tickets.size()
                        && tickets.stream()
                                .allMatch(ticket ->
                                        ticket.isFor(challenge.challengeId(), blobberId, challenge.validators())),
                ErrorCode.INVALID_SIGNATURE,
                "each ticket must be signed for this challenge by a different one of its validators");
        Majority majority = Majority.of(tickets, challenge.validators().size());
        ShardproofException.require(
                majority != Majority.CANCELLED,
                ErrorCode.INVALID_PARAMETERS,
                "tickets from more than half of the validators are needed");

        boolean passed = majority == Majority.PASSED;
        // A blobber that says it has lost the shard is believed, whatever the tickets say.
        Outcome outcome = response.missing() ? Outcome.MISSING : passed ? Outcome.PROVED : Outcome.WRONG;
        return settle(
                allocation,
                slot,
                challenge,
                outcome,
                tickets.stream()
                        .filter(ticket -> ticket.success() == passed)
                        .map(ValidationTicket::validatorId)
                        .toList());
    }

    /** Settles a challenge that was not answered in time. */
    public Outputs.Settled expire(AllocationId allocationId, NodeId blobberId, String challengeId, Outcome outcome) {
        AllocationAccount allocation = allocations.requireOpen(allocationId);
        SlotAccount slot = allocation.requireSlot(blobberId);
        SlotAccount.OpenChallenge challenge = open(slot, challengeId);
        ShardproofException.require(
                Set.of(Outcome.TIMED_OUT, Outcome.OFFLINE, Outcome.CANCELLED).contains(outcome)
                        && books.round() - challenge.round() >= books.rules().challengeRounds(),
                ErrorCode.INVALID_OPERATION,
                "a challenge expires only when it is past its deadline, and without a verdict");
        return settle(allocation, slot, challenge, outcome, List.of());
    }

    /** A rebuild has ended, and its target stores {@code used} bytes. */
    public void rebuilt(RepairOrder order, long used) {
        AllocationAccount allocation = allocations.requireOpen(order.allocationId());
        SlotAccount previous = allocation.requireSlot(order.fromId());
        release(allocation, previous);
        ProviderAccount holder = books.provider(order.fromId());
        switch (order.reason()) {
            // Otherwise keeping silent would be cheaper than reporting the loss.
            case UNANSWERED_CHALLENGES, FAILED_SAMPLE -> slashForLoss(allocation, previous);
            case OFFLINE ->
                books.provider(order.targetId())
                        .reward(holder.slash(Payments.share(
                                previous.storageCost(PriceRange.TIME_UNIT_SECONDS),
                                books.rules().rebuildPercent(),
                                100)));
            case DRAIN -> holder.reward(previous.takeVested(books.now(), allocation.expiry));
            // The first two were slashed when they were found, and the rest are nobody's fault.
            case FAILED_CHALLENGE, UNAVAILABLE_PIECE, OUTAGE, REPORTED_LOSS, MISSED_COMMIT, MISSING_FILES -> {}
        }
        if (order.targetId().equals(order.fromId())) {
            previous.slashedForLoss = previous.slashedForLoss && order.isCatchUp();
        } else {

            vacate(allocation, previous);
            ShardproofException.require(
                    allocation.slotOf(order.targetId()).isEmpty(),
                    ErrorCode.INVALID_OPERATION,
                    "the blobber holds a slot of this allocation already");
            allocation.slots.set(
                    allocation.slots.indexOf(previous),
                    allocations.newSlot(allocation, order.targetId(), previous.primary));
        }
        wrote(allocation.id, order.targetId(), used);
    }

    /** Ends the slot's open challenges without blame. */
    void release(AllocationAccount allocation, SlotAccount slot) {
        List.copyOf(slot.openChallenges)
                .forEach(challenge -> settle(allocation, slot, challenge, Outcome.NO_LONGER_OWED, List.of()));
    }

    /** Frees the blobber's capacity and stake. What it has not earned goes back to the write pool. */
    void vacate(AllocationAccount allocation, SlotAccount slot) {
        ProviderAccount blobber = books.provider(slot.blobberId);
        long used = slot.used();
        allocation.takeBack(slot.pool + slot.carried);
        slot.pool = 0;
        slot.carried = 0;
        slot.reserve(blobber, 0);
        allocation.count(slot, blobber, stats -> stats.resized(-used));
    }

    /** Only the validators that voted for the result are paid. */
    private Outputs.Settled settle(
            AllocationAccount allocation,
            SlotAccount slot,
            SlotAccount.OpenChallenge challenge,
            Outcome outcome,
            List<NodeId> voters) {
        ProviderAccount blobber = books.provider(slot.blobberId);
        slot.openChallenges.remove(challenge);
        allocation.count(slot, blobber, stats -> stats.settled(challenge.challengeId(), outcome));

        long each =
                voters.isEmpty() ? 0 : Payments.fraction(challenge.amount(), Payments.VALIDATOR_REWARD) / voters.size();
        voters.forEach(voter -> books.provider(voter).reward(each));
        long fees = each * voters.size();
        long rest = challenge.amount() - fees;
        allocation.movedToValidators = Coins.plus(allocation.movedToValidators, fees);

        long slashed = 0;
        if (outcome == Outcome.PROVED) {
            blobber.reward(rest);
        } else if (outcome.isFailure()) {
            allocation.takeBack(rest);
            // A blobber that is away goes unpaid, and pays only if its slot has to be rebuilt.
            slashed = outcome == Outcome.OFFLINE ? 0 : slash(allocation, slot, rest);
            slashed += outcome == Outcome.WRONG || outcome == Outcome.MISSING ? slashForLoss(allocation, slot) : 0;
        } else {
            slot.carried += rest;
        }
        return new Outputs.Settled(
                challenge.challengeId(),
                allocation.id,
                slot.blobberId,
                outcome,
                new Payout(outcome == Outcome.PROVED ? rest : 0, fees, outcome.isFailure() ? rest : 0, slashed));
    }

    /** Slashes a part of a month's pay, once for each loss. The pay of one challenge would be too little to deter. */
    private long slashForLoss(AllocationAccount allocation, SlotAccount slot) {
        boolean paid = slot.slashedForLoss;
        slot.slashedForLoss = true;
        return paid ? 0 : slash(allocation, slot, slot.storageCost(PriceRange.TIME_UNIT_SECONDS));
    }

    /** What is slashed goes to the allocation that came to harm. */
    private long slash(AllocationAccount allocation, SlotAccount slot, long basis) {
        long taken = books.provider(slot.blobberId).slash(Payments.fraction(basis, Payments.BLOBBER_SLASH));
        allocation.writePool += taken;
        return taken;
    }

    private static SlotAccount.OpenChallenge open(SlotAccount slot, String challengeId) {
        return slot.openChallenges.stream()
                .filter(challenge -> challenge.challengeId().equals(challengeId))
                .findFirst()
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.INVALID_OPERATION, "the challenge is settled already"));
    }
}
