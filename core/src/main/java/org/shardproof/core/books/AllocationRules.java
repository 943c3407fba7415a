package org.shardproof.core.books;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;

/** An allocation's life in the books: opened, changed, renewed and closed. */
public final class AllocationRules {
    public static final long MIN_BYTES = 1 << 20;

    /** How far ahead an allocation can be paid for. */
    static final long HORIZON_SECONDS = 3650L * 86_400;

    private static final long MIN_TERM_SECONDS = 10;

    private final Books books;

    public AllocationRules(Books books) {
        this.books = books;
    }

    /** The checks that come before blobbers are looked for. */
    public static void checkRequest(Transaction transaction, Input.NewAllocation request) {
        checkSize(request.size());
        ShardproofException.require(
                !request.primary() || (request.signedRequests() && request.dataShards() <= Limits.PRIMARY_DATA_SLOTS),
                ErrorCode.INVALID_PARAMETERS,
                "an allocation with a primary needs signed_requests, and has at most " + Limits.PRIMARY_DATA_SLOTS
                        + " data slots");
        ShardproofException.require(
                request.ownerId().isEmpty() || request.ownerId().equals(transaction.clientId()),
                ErrorCode.INVALID_PARAMETERS,
                "an allocation's owner is the wallet that asks for it");
        ShardproofException.require(
                request.term() >= MIN_TERM_SECONDS && request.term() <= HORIZON_SECONDS,
                ErrorCode.INVALID_PARAMETERS,
                "an allocation's term is from 10 seconds to 10 years");
    }

    public AllocationAccount open(Transaction transaction, Input.NewAllocation request, List<String> blobberIds) {
        checkRequest(transaction, request);
        ShardproofException.require(
                Set.copyOf(blobberIds).size() == blobberIds.size()
                        && blobberIds.size() == request.slots().size()
                        && (request.blobbers().isEmpty() || request.blobbers().containsAll(blobberIds)),
                ErrorCode.INVALID_PARAMETERS,
                "each slot needs a blobber of its own, from those that were asked for");
        AllocationAccount lease = new AllocationAccount();
        lease.id = transaction.hash();
        lease.ownerKey = new PublicKey(transaction.publicKey()).hex();
        lease.dataShards = request.dataShards();
        lease.size = request.size();
        lease.term = request.term();
        lease.expiry = books.now() + lease.term;
        lease.autoRenew = requireNonNullElse(request.autoRenew(), true);
        lease.readRange = request.reads();
        lease.writeRange = request.writes();
        for (String blobberId : blobberIds) {
            boolean primary = lease.tenancies.size() == request.layout().slots();
            ShardproofException.require(
                    new ProviderRules(books).isAdmitted(blobberId, Role.BLOBBER),
                    ErrorCode.NOT_ADMITTED,
                    "a blobber is not admitted");
            books.provider(blobberId)
                    .objection(lease.slotBytes(primary, lease.size), lease.readRange, lease.writeRange)
                    .ifPresent(objection -> {
                        throw new ShardproofException(ErrorCode.TOO_FEW_BLOBBERS, "a blobber is " + objection);
                    });
            lease.tenancies.add(newTenancy(lease, blobberId, primary));
        }
        lease.writePool = books.account(transaction.clientId()).debit(transaction.transactionValue());
        if (request.fundFromWallet()) {
            topUp(lease, lease.cover(books.now()));
        }
        ShardproofException.require(
                lease.writePool >= lease.cover(books.now()),
                ErrorCode.INSUFFICIENT_BALANCE,
                "the value must cover the offers, which are " + Coins.credits(lease.cover(books.now())));
        books.put(lease.id, lease);
        return lease;
    }

    /** Opens a lease again that a restore of the ledger has lost. Its owner pays as before, and its term starts now. */
    public AllocationAccount reopen(RecordedVersion.Origin origin) {
        ShardproofException.require(
                books.find(AllocationAccount.class, origin.request().hash()).isEmpty(),
                ErrorCode.CONFLICT,
                "the ledger has this allocation already");
        return open(origin.request(), (Input.NewAllocation) origin.request().input(), origin.blobbers());
    }

    /** Refuses a write that makes the slots grow to this version, if nobody would pay the blobbers for it. */
    public void checkCanGrow(String allocationId, AllocationVersion next) {
        AllocationAccount lease = requireOpen(allocationId);
        ShardproofException.require(
                lease.state == Allocation.State.ACTIVE, ErrorCode.ALLOCATION_EXPIRED, Allocation.EXPIRED_ADVICE);
        long cost = lease.sum(tenancy -> Payments.write(
                Math.max(0, next.tree(tenancy.primary ? Layout.PRIMARY : 0).size() - tenancy.used()),
                tenancy.writePrice,
                lease.expiry - books.now()));
        ShardproofException.require(
                cost <= funds(lease),
                ErrorCode.INSUFFICIENT_BALANCE,
                "the write costs " + Coins.credits(cost) + ", and the allocation has only " + Coins.text(funds(lease))
                        + "; add more with 'shardproof allocation fund'");
    }

    /** How long the allocation lasts if nobody does anything, given how many renew from the same wallet. */
    public long fundedUntil(String allocationId, int sharingTheWallet) {
        AllocationAccount lease = books.lease(allocationId);
        if (!lease.autoRenew || lease.state != Allocation.State.ACTIVE) {
            return lease.expiry;
        }
        long funds = lease.writePool + books.account(lease.ownerId()).balance / Math.max(1, sharingTheWallet);
        // At the prices that it will get next, where those are higher.
        long renewal = lease.sum(tenancy -> Payments.write(
                tenancy.used(),
                Math.max(
                        tenancy.writePrice,
                        Math.min(books.provider(tenancy.blobberId).writePrice, lease.writeRange.max())),
                lease.term));
        return lease.expiry
                + lease.term * Math.min(HORIZON_SECONDS / lease.term, renewal == 0 ? Long.MAX_VALUE : funds / renewal);
    }

    /** Whether the next renewal would pay for the unused room too. It takes at most a tenth of the wallet for that. */
    public boolean canKeepRoom(AllocationAccount lease) {
        long spare = Math.max(0, lease.writePool - upkeep(lease, lease.term));
        return roomCharge(lease, lease.term) <= spare + books.account(lease.ownerId()).balance / 10;
    }

    /** What time does to an allocation: new prices, renewal, expiry, and the end of its grace. */
    public void review(String allocationId) {
        AllocationAccount lease = requireOpen(allocationId);
        lease.tenancies.stream()
                .filter(tenancy -> tenancy.pricedUntil <= books.now())
                .forEach(tenancy -> reprice(lease, tenancy));

        if (lease.autoRenew && books.now() >= lease.renewalTime() && upkeep(lease, lease.term) <= funds(lease)) {
            // Nobody's data lapses over room that is not used: the room goes instead.
            if (!canKeepRoom(lease)) {
                resize(lease, Math.min(lease.size, Math.max(MIN_BYTES, lease.usedSize())));
            }
            extend(lease, lease.term);
            topUp(lease, Math.min(roomCharge(lease, lease.term), funds(lease)));
            payForRoom(lease, lease.term);
        }
        if (books.now() < lease.expiry) {
            lease.state = Allocation.State.ACTIVE;
        } else if (lease.state == Allocation.State.ACTIVE) {
            lease.state = Allocation.State.EXPIRED;
            lease.expiredIn = books.round();
        } else if (isPastGrace(lease)) {
            close(lease, Allocation.State.FINALIZED);
        }
    }

    void fund(String senderId, String allocationId, long amount) {
        ShardproofException.require(amount > 0, ErrorCode.INVALID_PARAMETERS, "the amount must be above 0");
        requireOpen(allocationId).writePool += books.account(senderId).debit(amount);
    }

    /** More room or more time is paid for from the write pool, which is topped up from the wallet. */
    void update(String senderId, Input.UpdateAllocation change) {
        AllocationAccount lease = requireOwned(senderId, change.allocationId());
        long size = requireNonNullElse(change.size(), lease.size);
        boolean grows = size > lease.size || change.extendSeconds() != 0;
        resize(lease, size);
        lease.autoRenew = requireNonNullElse(change.autoRenew(), lease.autoRenew);
        if (change.extendSeconds() != 0) {
            ShardproofException.require(
                    change.extendSeconds() > 0
                            && change.extendSeconds() <= HORIZON_SECONDS - Math.max(0, lease.expiry - books.now()),
                    ErrorCode.INVALID_PARAMETERS,
                    "an allocation can be extended to at most 10 years from now");
            extend(lease, change.extendSeconds());
            topUp(lease, roomCharge(lease, change.extendSeconds()));
            payForRoom(lease, change.extendSeconds());
        }
        if (grows) {
            topUp(lease, lease.cover(books.now()));
        }
    }

    void cancel(String senderId, String allocationId) {
        AllocationAccount lease = requireOwned(senderId, allocationId);
        ShardproofException.require(
                lease.state == Allocation.State.ACTIVE,
                ErrorCode.INVALID_OPERATION,
                "the allocation has expired; finalize it instead");
        close(lease, Allocation.State.CANCELED);
    }

    /** The grace period is the owner's, so only the owner can cut it short. */
    void finalise(String senderId, String allocationId) {
        AllocationAccount lease = requireOpen(allocationId);
        boolean owner = lease.ownerId().equals(senderId);
        ShardproofException.require(
                owner || lease.tenancyOf(senderId).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "only its owner or one of its blobbers can finalize an allocation");
        ShardproofException.require(
                lease.state == Allocation.State.EXPIRED && books.now() >= lease.expiry,
                ErrorCode.INVALID_OPERATION,
                "the allocation has not expired");
        ShardproofException.require(
                owner || isPastGrace(lease),
                ErrorCode.INVALID_OPERATION,
                "the allocation's grace period has not ended");
        close(lease, Allocation.State.FINALIZED);
    }

    AllocationAccount requireOpen(String allocationId) {
        AllocationAccount lease = books.lease(allocationId);
        lease.state.checkOpen();
        return lease;
    }

    /** Pays into a slot's pool, as far as the funds go. */
    void pay(AllocationAccount lease, SlotAccount tenancy, long amount) {
        topUp(lease, Math.min(amount, funds(lease)));
        lease.charge(tenancy, amount);
    }

    SlotAccount newTenancy(AllocationAccount lease, String blobberId, boolean primary) {

        SlotAccount tenancy = new SlotAccount();
        tenancy.blobberId = blobberId;
        tenancy.primary = primary;
        tenancy.wageredUntil = books.now();
        tenancy.price(books.provider(blobberId), lease, books.now());
        tenancy.reserve(books.provider(blobberId), lease.slotBytes(primary, lease.size));
        return tenancy;
    }

    private void resize(AllocationAccount lease, long size) {
        checkSize(size);
        for (SlotAccount tenancy : lease.tenancies) {
            long slotBytes = lease.slotBytes(tenancy.primary, size);
            ProviderAccount blobber = books.provider(tenancy.blobberId);
            ShardproofException.require(
                    slotBytes >= Math.min(tenancy.reserved, tenancy.used()),
                    ErrorCode.MAX_ALLOCATION_SIZE,
                    "the allocation holds more than that");
            ShardproofException.require(
                    slotBytes <= tenancy.reserved
                            || (slotBytes - tenancy.reserved <= blobber.freeBytes()
                                    && blobber.canBack(Payments.offer(slotBytes, tenancy.writePrice) - tenancy.offer)),
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "the blobber of slot " + (tenancy.primary ? Layout.PRIMARY : lease.tenancies.indexOf(tenancy))
                            + " has too little free capacity or stake for that size");
            tenancy.reserve(blobber, slotBytes);
        }
        lease.size = size;
    }

    private void reprice(AllocationAccount lease, SlotAccount tenancy) {
        long before = tenancy.upkeep(lease.expiry - books.now());
        tenancy.price(books.provider(tenancy.blobberId), lease, books.now());
        long after = tenancy.upkeep(lease.expiry - books.now());
        if (after > before) {
            pay(lease, tenancy, after - before);
        } else {
            lease.refund(tenancy, before - after);
        }
    }

    private void extend(AllocationAccount lease, long seconds) {
        long paid = paidSeconds(lease, seconds);
        topUp(lease, upkeep(lease, seconds));
        lease.tenancies.forEach(tenancy -> lease.charge(tenancy, tenancy.upkeep(paid)));
        lease.expiry = Math.max(lease.expiry, books.now()) + seconds;
        lease.state = Allocation.State.ACTIVE;
    }

    private long upkeep(AllocationAccount lease, long seconds) {
        return lease.sum(tenancy -> tenancy.upkeep(paidSeconds(lease, seconds)));
    }

    private static long roomCharge(AllocationAccount lease, long seconds) {
        return lease.sum(tenancy -> tenancy.roomCharge(seconds));
    }

    /** Or an empty allocation could hold the network's capacity for nothing, for ever. */
    private void payForRoom(AllocationAccount lease, long seconds) {
        for (SlotAccount tenancy : lease.tenancies) {
            long part = Math.min(lease.writePool, byPassRate(tenancy, tenancy.roomCharge(seconds)));
            lease.writePool -= part;
            books.provider(tenancy.blobberId).reward(part);
        }
    }

    /** Time in grace is paid for too, up to a term: a clock that leaps ahead must not empty a wallet. */
    private long paidSeconds(AllocationAccount lease, long extension) {
        return extension + Math.min(lease.term, Math.max(0, books.now() - lease.expiry));
    }

    /** Automatic renewal is the owner's leave to draw on the wallet. */
    private long funds(AllocationAccount lease) {
        return lease.writePool + (lease.autoRenew ? books.account(lease.ownerId()).balance : 0);
    }

    private void topUp(AllocationAccount lease, long wanted) {
        lease.writePool += books.account(lease.ownerId()).debit(Math.max(0, wanted - lease.writePool));
    }

    /** Each blobber is paid by its rate of passes: for the time not yet decided, and its part of the minimum charge. */
    private void close(AllocationAccount lease, Allocation.State end) {
        Earnings earnings = new Earnings(books);
        for (SlotAccount tenancy : lease.tenancies) {
            earnings.release(lease, tenancy);
            long due = tenancy.takeVested(books.now(), lease.expiry);
            long earned = byPassRate(tenancy, due);
            books.provider(tenancy.blobberId).reward(earned);
            lease.takeBack(due - earned);
        }
        long minimum = Payments.fraction(
                lease.sum(tenancy -> Payments.storage(tenancy.reserved, tenancy.writePrice, lease.term)),
                Payments.CANCELLATION_CHARGE);
        lease.tenancies.forEach(tenancy -> earnings.vacate(lease, tenancy));
        long charge =
                Math.min(lease.writePool, Math.max(0, minimum - Math.max(0, lease.movedToChallenge - lease.movedBack)));
        long prices = lease.sum(tenancy -> tenancy.writePrice);
        for (SlotAccount tenancy : lease.tenancies) {
            long part = byPassRate(tenancy, Payments.share(charge, tenancy.writePrice, prices));
            lease.writePool -= part;
            books.provider(tenancy.blobberId).reward(part);
        }
        books.account(lease.ownerId()).balance += lease.writePool;
        lease.writePool = 0;
        lease.state = end;
    }

    private boolean isPastGrace(AllocationAccount lease) {
        return books.round() - lease.expiredIn >= books.charter().rules.graceRounds();
    }

    private AllocationAccount requireOwned(String senderId, String allocationId) {
        AllocationAccount lease = requireOpen(allocationId);
        ShardproofException.require(
                lease.ownerId().equals(senderId),
                ErrorCode.INVALID_OPERATION,
                "only the owner can change an allocation");
        return lease;
    }

    private static long byPassRate(SlotAccount tenancy, long amount) {
        long judged = tenancy.stats.numSuccessChallenges() + tenancy.stats.numFailedChallenges();
        return judged == 0 ? amount : Payments.share(amount, tenancy.stats.numSuccessChallenges(), judged);
    }

    private static void checkSize(long size) {
        ShardproofException.require(
                size >= MIN_BYTES && size <= 1L << 60,
                ErrorCode.INVALID_PARAMETERS,
                "an allocation is at least 1 MiB, and at most 1 EiB");
    }
}
