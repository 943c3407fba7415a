package org.shardproof.core.books;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Attestation;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.transaction.Input;

/** Availability challenges in the books: their fees, slashes and rewards. */
public final class AvailabilityRules {
    public static final long FEE = Coins.CREDIT / 10;

    /** For each whole GiB of the shard, within the bounds below. */
    public static final long SLASH_RATE = 85 * Coins.CREDIT / 100;

    public static final long MIN_SLASH = Coins.CREDIT;
    public static final long MAX_SLASH = 100 * Coins.CREDIT;

    /** The most that one blobber loses to these challenges within a window. */
    public static final long SLASH_CAP = 500 * Coins.CREDIT;

    public static final long SLASH_WINDOW_ROUNDS = 43_200;

    /** So that wallets cannot make a blobber fail by asking for too much at once. */
    public static final int OPEN_PER_BLOBBER = 8;

    private static final long CHALLENGER_SHARE = 100_000;
    private static final long SUBMITTER_SHARE = 200_000;

    /** An open challenge. The books keep only its digest, and its fee. */
    record OpenChallenge(String challengeId, Hash digest, long expiresIn, NodeId challengerId, long fee) {}

    private final Books books;

    public AvailabilityRules(Books books) {
        this.books = books;
    }

    /** The round from which the blobber's slot can be challenged again, after it was found unavailable. */
    public long coolsUntil(AllocationId allocationId, NodeId blobberId) {
        return books.allocation(allocationId).requireSlot(blobberId).coolsUntil;
    }

    /** {@code fee} is the value of a wallet's transaction. */
    public void open(PieceChallenge challenge, long fee) {
        open(challenge, challenge.digest(), fee);
    }

    /** For a challenge that the log shows without all that its {@code digest} covers. */
    public void open(PieceChallenge challenge, Hash digest, long fee) {
        ProviderRules providers = new ProviderRules(books);
        ProviderAccount blobber = books.provider(challenge.blobber().id());
        long coolsUntil = new AllocationRules(books)
                .requireOpen(challenge.piece().allocationId())
                .requireSlot(challenge.blobber().id())
                .coolsUntil;
        ShardproofException.require(
                books.round() >= coolsUntil,
                ErrorCode.INVALID_OPERATION,
                "the slot was found unavailable, and its blobber has until round " + coolsUntil + " to recover");
        ShardproofException.require(
                challenge.round() == books.round()
                        && challenge.committee().stream()
                                        .map(member -> member.validator().id())
                                        .distinct()
                                        .count()
                                == challenge.committee().size()
                        && challenge.committee().stream()
                                .allMatch(member -> providers
                                        .voteKey(member.validator().id())
                                        .equals(Optional.of(member.voteKey()))),
                ErrorCode.INVALID_OPERATION,
                "a committee is of distinct validators that are admitted and staked, with the keys that they registered");
        if (!challenge.challengerId().isEmpty()) {
            ShardproofException.require(
                    fee == FEE,
                    ErrorCode.INVALID_PARAMETERS,
                    "a challenge's value is its fee of " + Coins.credits(FEE));
            ShardproofException.require(
                    blobber.availabilityChallenges.stream()
                                    .filter(open -> open.fee() > 0)
                                    .count()
                            < OPEN_PER_BLOBBER,
                    ErrorCode.LIMIT_EXCEEDED,
                    "the blobber has " + OPEN_PER_BLOBBER
                            + " challenges from wallets open; try again when they are settled");
        }
        long held = challenge.challengerId().isEmpty()
                ? 0
                : books.account(challenge.challengerId().hex()).debit(fee);
        blobber.availabilityChallenges.add(
                new OpenChallenge(challenge.id(), digest, challenge.expiresIn(), challenge.challengerId(), held));
    }

    public AvailabilityVerdict attest(
            NodeId submitterId, SignedChallenge signedChallenge, Input.AttestAvailability call) {
        return attest(submitterId, signedChallenge, signedChallenge.challenge().digest(), call);
    }

    public AvailabilityVerdict attest(
            NodeId submitterId, SignedChallenge signedChallenge, Hash digest, Input.AttestAvailability call) {
        PieceChallenge challenge = signedChallenge.challenge();
        Attestation attestation = call.attestation();
        ProviderAccount blobber = books.provider(challenge.blobber().id());
        OpenChallenge open = take(blobber, attestation.challengeId());
        ShardproofException.require(
                open.digest().equals(digest) && books.round() <= open.expiresIn(),
                ErrorCode.INVALID_OPERATION,
                "the challenge has expired");
        int submitter = challenge.seatOf(submitterId);
        ShardproofException.require(
                submitter >= 0,
                ErrorCode.INVALID_OPERATION,
                "only a member of the committee can submit its attestation");
        attestation.check(signedChallenge, digest);
        List<Integer> earners = attestation.independent(signedChallenge, digest, call.salts(), call.witnesses());

        AllocationAccount allocation =
                new AllocationRules(books).requireOpen(challenge.piece().allocationId());
        SlotAccount slot = allocation.requireSlot(challenge.blobber().id());
        long rewardPool = open.challengerId().isEmpty() ? takeFromPay(allocation, slot) : open.fee();
        long slashed = attestation.available() ? 0 : slash(blobber, slot, challenge.piece());
        List<AvailabilityVerdict.Reward> rewards = new ArrayList<>();
        if (!attestation.available() && !open.challengerId().isEmpty()) {
            // A challenger that was right gets its fee back too.
            long share = Payments.fraction(slashed, CHALLENGER_SHARE);
            books.account(open.challengerId().hex()).balance += open.fee() + share;
            rewards.add(new AvailabilityVerdict.Reward(
                    open.challengerId(), AvailabilityVerdict.Service.CHALLENGE, open.fee() + share));
            rewardPool = slashed - share;
        } else {
            rewardPool += slashed;
        }

        // A vote's pay does not grow when others are left out, so the submitter has every reason to include all.
        int seats = challenge.committee().size();
        long forSubmitter = Payments.fraction(rewardPool, SUBMITTER_SHARE);
        List<AvailabilityVerdict.Reward> earned = new ArrayList<>();
        for (int seat : earners) {
            earned.add(new AvailabilityVerdict.Reward(
                    challenge.committee().get(seat).validator().id(),
                    AvailabilityVerdict.Service.VOTE,
                    (rewardPool - forSubmitter) / seats));
        }
        if (earners.contains(submitter)) {
            earned.add(new AvailabilityVerdict.Reward(
                    submitterId,
                    AvailabilityVerdict.Service.SUBMISSION,
                    Payments.share(forSubmitter, earners.size(), seats)));
        }
        earned.forEach(reward -> books.provider(reward.id()).reward(reward.amount()));
        allocation.writePool += rewardPool
                - earned.stream().mapToLong(AvailabilityVerdict.Reward::amount).sum();
        rewards.addAll(earned);
        return new AvailabilityVerdict(
                challenge.id(),
                challenge.blobber().id(),
                attestation.available() ? AvailabilityVerdict.Result.AVAILABLE : AvailabilityVerdict.Result.UNAVAILABLE,
                signedChallenge,
                attestation,
                call.finding(),
                slashed,
                rewards);
    }

    /** Ends a challenge without a verdict, and gives its fee back. */
    public void drop(NodeId blobberId, String challengeId) {
        OpenChallenge open = take(books.provider(blobberId), challengeId);
        if (open.fee() > 0) {
            books.account(open.challengerId().hex()).balance += open.fee();
        }
    }

    /** The ledger's own challenges cost a slot no more than its proofs do, however often they fall on it. */
    private long takeFromPay(AllocationAccount allocation, SlotAccount slot) {
        long since = Math.max(slot.auditedUntil, slot.storedSince);
        long amount = Payments.fraction(
                Payments.vested(slot.pool, since, books.now(), allocation.expiry), Payments.VALIDATOR_REWARD);
        slot.auditedUntil = Math.max(since, books.now());
        slot.pool -= amount;
        allocation.movedToValidators = Coins.plus(allocation.movedToValidators, amount);
        return amount;
    }

    /** Challenges that were open side by side slash a slot once. */
    private long slash(ProviderAccount blobber, SlotAccount slot, Piece piece) {
        blobber.unavailable++;
        if (books.round() < slot.coolsUntil) {
            return 0;
        }
        slot.coolsUntil = books.round() + books.rules().coolingRounds();
        if (books.round() >= blobber.slashWindowEnd) {
            blobber.slashWindowEnd = books.round() + SLASH_WINDOW_ROUNDS;
            blobber.slashedInWindow = 0;
        }
        long due = Math.max(MIN_SLASH, Math.min(MAX_SLASH, Payments.offer(piece.shardSize(), SLASH_RATE)));
        long taken = blobber.slash(Math.min(due, SLASH_CAP - blobber.slashedInWindow));
        blobber.slashedInWindow += taken;
        return taken;
    }

    private static OpenChallenge take(ProviderAccount blobber, String challengeId) {
        OpenChallenge open = blobber.availabilityChallenges.stream()
                .filter(other -> other.challengeId().equals(challengeId))
                .findFirst()
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.INVALID_OPERATION, "the challenge is settled already"));
        blobber.availabilityChallenges.remove(open);
        return open;
    }
}
