package org.shardproof.core.books;

import java.util.List;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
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
    private final AllocationRules leases;

    public Earnings(Books books) {
        this.books = books;
        this.leases = new AllocationRules(books);
    }

    /** The blobber has redeemed a marker, after which it stores {@code used} bytes. */
    public void wrote(String allocationId, String blobberId, long used) {
        AllocationAccount lease = leases.requireOpen(allocationId);
        SlotAccount tenancy = lease.requireTenancy(blobberId);
        long change = used - tenancy.used();
        long left = lease.expiry - books.now();
        if (tenancy.used() == 0) {
            // New data earns from now on, not from the last challenge of data that is gone.
            tenancy.carried = tenancy.takeVested(books.now(), lease.expiry);
            tenancy.storedSince = books.now();
        }
        lease.count(tenancy, books.provider(blobberId), stats -> stats.wrote(change));
        long cost = Payments.write(change, tenancy.writePrice, left);
        if (change >= 0) {
            leases.pay(lease, tenancy, cost);
        } else {
            // Small deletions count as a block each, and must not drain the pay for what stays.
            lease.refund(tenancy, Math.min(cost, Math.max(0, tenancy.pool - tenancy.upkeep(left))));
        }
    }

    public void challenge(Outputs.DrawnChallenge drawn) {
        AllocationAccount lease = leases.requireOpen(drawn.allocationId());
        SlotAccount tenancy = lease.requireTenancy(drawn.blobberId());
        ShardproofException.require(
                !drawn.validators().isEmpty()
                        && Set.copyOf(drawn.validators()).size()
                                == drawn.validators().size()
                        && drawn.validators().stream().allMatch(new ProviderRules(books)::canValidate),
                ErrorCode.INVALID_OPERATION,
                "a challenge needs distinct validators that are admitted and staked");
        tenancy.wagers.add(new SlotAccount.Wager(
                drawn.id(), books.round(), drawn.validators(), tenancy.takeVested(books.now(), lease.expiry)));
        lease.count(tenancy, books.provider(drawn.blobberId()), Stats::challenged);
    }

    /** Settles a challenge by its tickets. */
    public Outputs.Settled answer(String allocationId, String blobberId, Input.ChallengeResponse response) {
        AllocationAccount lease = leases.requireOpen(allocationId);
        SlotAccount tenancy = lease.requireTenancy(blobberId);
        SlotAccount.Wager wager = open(tenancy, response.challengeId());
        List<ValidationTicket> tickets = response.validationTickets();
        ShardproofException.require(
                tickets.stream().map(ValidationTicket::validatorId).distinct().count() == tickets.size()
                        && tickets.stream()
                                .allMatch(ticket -> ticket.isFor(wager.challengeId(), blobberId, wager.validators())),
                ErrorCode.INVALID_SIGNATURE,
                "each ticket must be signed for this challenge by a different one of its validators");
        Majority majority = Majority.of(tickets, wager.validators().size());
        ShardproofException.require(
                majority != Majority.CANCELLED,
                ErrorCode.INVALID_PARAMETERS,
                "tickets from more than half of the validators are needed");

        boolean passed = majority == Majority.PASSED;
        // A blobber that says it has lost the shard is believed, whatever the tickets say.
        Outcome outcome = response.missing() ? Outcome.MISSING : passed ? Outcome.PROVED : Outcome.WRONG;
        return settle(
                lease,
                tenancy,
                wager,
                outcome,
                tickets.stream()
                        .filter(ticket -> ticket.success() == passed)
                        .map(ValidationTicket::validatorId)
                        .toList());
    }

    /** Settles a challenge that was not answered in time. */
    public Outputs.Settled expire(String allocationId, String blobberId, String challengeId, Outcome outcome) {
        AllocationAccount lease = leases.requireOpen(allocationId);
        SlotAccount tenancy = lease.requireTenancy(blobberId);
        SlotAccount.Wager wager = open(tenancy, challengeId);
        ShardproofException.require(
                Set.of(Outcome.TIMED_OUT, Outcome.OFFLINE, Outcome.CANCELLED).contains(outcome)
                        && books.round() - wager.round()
                                >= books.charter().rules.challengeRounds(),
                ErrorCode.INVALID_OPERATION,
                "a challenge expires only when it is past its deadline, and without a verdict");
        return settle(lease, tenancy, wager, outcome, List.of());
    }

    /** A rebuild has ended, and its target stores {@code used} bytes. */
    public void rebuilt(RepairOrder order, long used) {
        AllocationAccount lease = leases.requireOpen(order.allocationId());
        SlotAccount former = lease.requireTenancy(order.fromId());
        release(lease, former);
        ProviderAccount holder = books.provider(order.fromId());
        switch (order.reason()) {
            // Or keeping silent would be cheaper than owning up.
            case UNANSWERED_CHALLENGES, FAILED_SAMPLE -> slashForLoss(lease, former);
            case OFFLINE ->
                books.provider(order.targetId())
                        .reward(holder.slash(Payments.share(
                                former.upkeep(PriceRange.TIME_UNIT_SECONDS),
                                books.charter().rules.rebuildPercent(),
                                100)));
            case DRAIN -> holder.reward(former.takeVested(books.now(), lease.expiry));
            // The first two were slashed when they were found, and the rest are nobody's fault.
            case FAILED_CHALLENGE, UNAVAILABLE_PIECE, OUTAGE, REPORTED_LOSS, MISSED_COMMIT, MISSING_FILES -> {}
        }
        if (order.targetId().equals(order.fromId())) {
            former.slashedForLoss = former.slashedForLoss && order.isCatchUp();
        } else {

            vacate(lease, former);
            ShardproofException.require(
                    lease.tenancyOf(order.targetId()).isEmpty(),
                    ErrorCode.INVALID_OPERATION,
                    "the blobber holds a slot of this allocation already");
            lease.tenancies.set(
                    lease.tenancies.indexOf(former), leases.newTenancy(lease, order.targetId(), former.primary));
        }
        wrote(lease.id, order.targetId(), used);
    }

    /** Ends the slot's open challenges without blame. */
    void release(AllocationAccount lease, SlotAccount tenancy) {
        List.copyOf(tenancy.wagers).forEach(wager -> settle(lease, tenancy, wager, Outcome.NO_LONGER_OWED, List.of()));
    }

    /** Frees the blobber's capacity and stake. What it has not earned goes back to the write pool. */
    void vacate(AllocationAccount lease, SlotAccount tenancy) {
        ProviderAccount blobber = books.provider(tenancy.blobberId);
        long used = tenancy.used();
        lease.takeBack(tenancy.pool + tenancy.carried);
        tenancy.pool = 0;
        tenancy.carried = 0;
        tenancy.reserve(blobber, 0);
        lease.count(tenancy, blobber, stats -> stats.resized(-used));
    }

    /** Only the validators that voted for the result are paid. */
    private Outputs.Settled settle(
            AllocationAccount lease,
            SlotAccount tenancy,
            SlotAccount.Wager wager,
            Outcome outcome,
            List<String> voters) {
        ProviderAccount blobber = books.provider(tenancy.blobberId);
        tenancy.wagers.remove(wager);
        lease.count(tenancy, blobber, stats -> stats.settled(wager.challengeId(), outcome));

        long each = voters.isEmpty() ? 0 : Payments.fraction(wager.amount(), Payments.VALIDATOR_REWARD) / voters.size();
        voters.forEach(voter -> books.provider(voter).reward(each));
        long fees = each * voters.size();
        long rest = wager.amount() - fees;
        lease.movedToValidators = Coins.plus(lease.movedToValidators, fees);

        long slashed = 0;
        if (outcome == Outcome.PROVED) {
            blobber.reward(rest);
        } else if (outcome.isFailure()) {
            lease.takeBack(rest);
            // A blobber that is away goes unpaid, and pays only if its slot has to be rebuilt.
            slashed = outcome == Outcome.OFFLINE ? 0 : slash(lease, tenancy, rest);
            slashed += outcome == Outcome.WRONG || outcome == Outcome.MISSING ? slashForLoss(lease, tenancy) : 0;
        } else {
            tenancy.carried += rest;
        }
        return new Outputs.Settled(
                wager.challengeId(),
                lease.id,
                tenancy.blobberId,
                outcome,
                new Payout(outcome == Outcome.PROVED ? rest : 0, fees, outcome.isFailure() ? rest : 0, slashed));
    }

    /** A few seconds' pay would be no price for dropping a slot. Once for each loss, it costs a part of a month's. */
    private long slashForLoss(AllocationAccount lease, SlotAccount tenancy) {
        boolean paid = tenancy.slashedForLoss;
        tenancy.slashedForLoss = true;
        return paid ? 0 : slash(lease, tenancy, tenancy.upkeep(PriceRange.TIME_UNIT_SECONDS));
    }

    /** What is slashed goes to the allocation that came to harm. */
    private long slash(AllocationAccount lease, SlotAccount tenancy, long basis) {
        long taken = books.provider(tenancy.blobberId).slash(Payments.fraction(basis, Payments.BLOBBER_SLASH));
        lease.writePool += taken;
        return taken;
    }

    private static SlotAccount.Wager open(SlotAccount tenancy, String challengeId) {
        return tenancy.wagers.stream()
                .filter(wager -> wager.challengeId().equals(challengeId))
                .findFirst()
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.INVALID_OPERATION, "the challenge is settled already"));
    }
}
