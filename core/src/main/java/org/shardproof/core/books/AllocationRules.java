package org.shardproof.core.books;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;

/** An allocation's life in the books: opened, changed, renewed and closed. */
public final class AllocationRules {
    public static final long MIN_BYTES = 1 << 20;

    /** How far ahead an allocation can be paid for. */
    static final long MAX_TERM_SECONDS = 3650L * 86_400;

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
                request.term() >= MIN_TERM_SECONDS && request.term() <= MAX_TERM_SECONDS,
                ErrorCode.INVALID_PARAMETERS,
                "an allocation's term is from 10 seconds to 10 years");
    }

    public AllocationAccount open(Transaction transaction, Input.NewAllocation request, List<NodeId> blobberIds) {
        checkRequest(transaction, request);
        ShardproofException.require(
                Set.copyOf(blobberIds).size() == blobberIds.size()
                        && blobberIds.size() == request.slots().size()
                        && (request.blobbers().isEmpty() || request.blobbers().containsAll(blobberIds)),
                ErrorCode.INVALID_PARAMETERS,
                "each slot needs a blobber of its own, from those that were asked for");
        AllocationAccount allocation = new AllocationAccount();
        allocation.id = AllocationId.of(transaction.hash());
        allocation.ownerKey = new PublicKey(transaction.publicKey()).hex();
        allocation.dataShards = request.dataShards();
        allocation.size = request.size();
        allocation.term = request.term();
        allocation.expiry = books.now() + allocation.term;
        allocation.autoRenew = requireNonNullElse(request.autoRenew(), true);
        allocation.readRange = request.reads();
        allocation.writeRange = request.writes();
        for (NodeId blobberId : blobberIds) {
            boolean primary = allocation.slots.size() == request.layout().slots();
            ShardproofException.require(
                    new ProviderRules(books).isAdmitted(blobberId, Role.BLOBBER),
                    ErrorCode.NOT_ADMITTED,
                    "a blobber is not admitted");
            books.provider(blobberId)
                    .whyUnfit(
                            allocation.slotBytes(primary, allocation.size), allocation.readRange, allocation.writeRange)
                    .ifPresent(reason -> {
                        throw new ShardproofException(ErrorCode.TOO_FEW_BLOBBERS, "a blobber is " + reason);
                    });
            allocation.slots.add(newSlot(allocation, blobberId, primary));
        }
        allocation.writePool = books.account(transaction.clientId()).debit(transaction.transactionValue());
        if (request.fundFromWallet()) {
            topUp(allocation, allocation.costToFill(books.now()));
        }
        ShardproofException.require(
                allocation.writePool >= allocation.costToFill(books.now()),
                ErrorCode.INSUFFICIENT_BALANCE,
                "the value must cover the offers, which are " + Coins.credits(allocation.costToFill(books.now())));
        books.put(allocation.id.hex(), allocation);
        keepExpiry(allocation, Lineage.of(transaction).parent());
        return allocation;
    }

    /** A recoded allocation is paid for as far ahead as the one that it replaces. */
    private void keepExpiry(AllocationAccount allocation, AllocationId parent) {
        long lacking = parent.equals(AllocationId.NONE)
                ? 0
                : books.find(AllocationAccount.class, parent.hex())
                        .map(earlier -> earlier.expiry - allocation.expiry)
                        .orElse(0L);
        if (lacking > 0) {
            update(allocation.ownerId(), new Input.UpdateAllocation(allocation.id, null, lacking, null));
        }
    }

    /** Opens an allocation again that a restore of the ledger has lost. Its owner pays as before, and its term starts now. */
    public AllocationAccount reopen(RecordedVersion.Origin origin) {
        ShardproofException.require(
                books.find(AllocationAccount.class, origin.request().hash().hex())
                        .isEmpty(),
                ErrorCode.CONFLICT,
                "the ledger has this allocation already");
        return open(origin.request(), (Input.NewAllocation) origin.request().input(), origin.blobbers());
    }

    /** Refuses a write that makes the slots grow to this version, if nobody would pay the blobbers for it. */
    public void checkCanGrow(AllocationId allocationId, AllocationVersion next) {
        AllocationAccount allocation = requireOpen(allocationId);
        Endings.checkNotCancelled(allocation);
        ShardproofException.require(
                allocation.state == Allocation.State.ACTIVE, ErrorCode.ALLOCATION_EXPIRED, Allocation.EXPIRED_ADVICE);
        long cost = allocation.sum(slot -> Payments.write(
                Math.max(0, next.tree(slot.primary ? Layout.PRIMARY : 0).size() - slot.used()),
                slot.writePrice,
                allocation.expiry - books.now()));
        ShardproofException.require(
                cost <= funds(allocation),
                ErrorCode.INSUFFICIENT_BALANCE,
                "the write costs " + Coins.credits(cost) + ", and the allocation has only "
                        + Coins.text(funds(allocation)) + "; add more with 'shardproof allocation fund'");
    }

    /** How long the allocation lasts if nobody does anything, given how many renew from the same wallet. */
    public long fundedUntil(AllocationId allocationId, int sharingTheWallet) {
        AllocationAccount allocation = books.allocation(allocationId);
        if (!allocation.autoRenew || allocation.state != Allocation.State.ACTIVE) {
            return allocation.expiry;
        }
        long funds = allocation.writePool + books.account(allocation.ownerId()).balance / Math.max(1, sharingTheWallet);
        // At the prices that it will get next, where those are higher.
        long renewal = allocation.sum(slot -> Payments.write(
                slot.used(),
                Math.max(
                        slot.writePrice,
                        Math.min(books.provider(slot.blobberId).writePrice, allocation.writeRange.max())),
                allocation.term));
        return allocation.expiry
                + allocation.term
                        * Math.min(MAX_TERM_SECONDS / allocation.term, renewal == 0 ? Long.MAX_VALUE : funds / renewal);
    }

    /** Whether the next renewal would pay for the unused room too. It takes at most a tenth of the wallet for that. */
    public boolean canKeepReservation(AllocationAccount allocation) {
        long spare = Math.max(0, allocation.writePool - storageCost(allocation, allocation.term));
        return reservationCharge(allocation, allocation.term)
                <= spare + books.account(allocation.ownerId()).balance / 10;
    }

    /** What time does to an allocation: new prices, renewal, expiry, and the end of its grace. */
    public void review(AllocationId allocationId, long protectedSeconds) {
        AllocationAccount allocation = requireOpen(allocationId);
        if (allocation.endsIn > 0) {
            new Endings(books).review(allocation);
            return;
        }
        allocation.slots.stream()
                .filter(slot -> slot.pricedUntil <= books.now())
                .forEach(slot -> reprice(allocation, slot));

        if (allocation.autoRenew
                && books.now() >= allocation.renewalTime() - protectedSeconds
                && storageCost(allocation, allocation.term) <= funds(allocation)) {
            // If the funds do not cover the unused room, the allocation shrinks instead of expiring.
            if (!canKeepReservation(allocation)) {
                resize(allocation, Math.min(allocation.size, Math.max(MIN_BYTES, allocation.usedSize())));
            }
            extend(allocation, allocation.term);
            topUp(allocation, Math.min(reservationCharge(allocation, allocation.term), funds(allocation)));
            payForReservation(allocation, allocation.term);
        }
        if (books.now() < allocation.expiry) {
            allocation.state = Allocation.State.ACTIVE;
        } else if (allocation.state == Allocation.State.ACTIVE) {
            allocation.state = Allocation.State.EXPIRED;
            allocation.expiredIn = books.round();
        } else {
            new Endings(books).review(allocation);
        }
    }

    void fund(String senderId, AllocationId allocationId, long amount) {
        ShardproofException.require(amount > 0, ErrorCode.INVALID_PARAMETERS, "the amount must be above 0");
        requireOpen(allocationId).writePool += books.account(senderId).debit(amount);
    }

    /** More room or more time is paid for from the write pool, which is topped up from the wallet. */
    void update(String senderId, Input.UpdateAllocation change) {
        AllocationAccount allocation = requireOwned(senderId, change.allocationId());
        Endings.checkNotCancelled(allocation);
        long size = requireNonNullElse(change.size(), allocation.size);
        boolean grows = size > allocation.size || change.extendSeconds() != 0;
        resize(allocation, size);
        allocation.autoRenew = requireNonNullElse(change.autoRenew(), allocation.autoRenew);
        if (change.extendSeconds() != 0) {
            ShardproofException.require(
                    change.extendSeconds() > 0
                            && change.extendSeconds()
                                    <= MAX_TERM_SECONDS - Math.max(0, allocation.expiry - books.now()),
                    ErrorCode.INVALID_PARAMETERS,
                    "an allocation can be extended to at most 10 years from now");
            extend(allocation, change.extendSeconds());
            topUp(allocation, reservationCharge(allocation, change.extendSeconds()));
            payForReservation(allocation, change.extendSeconds());
        }
        if (grows) {
            topUp(allocation, allocation.costToFill(books.now()));
        }
    }

    /** As in Züs, more room also renews the allocation for a term from now, and the value and the write pool must pay for it all. */
    void update(String senderId, Input.ZusUpdateAllocation request, long value) {
        ShardproofException.require(
                request.size() >= 0
                        && (request.ownerId().isEmpty() || request.ownerId().equals(senderId))
                        && request.addBlobberId().isEmpty()
                        && request.removeBlobberId().isEmpty()
                        && !request.setThirdPartyExtendable()
                        && !request.fileOptionsChanged(),
                ErrorCode.INVALID_OPERATION,
                "this function only adds room and time; less room, another owner, other blobbers, other file options and"
                        + " extension by others are not supported");
        AllocationAccount allocation = requireOwned(senderId, request.allocationId());
        allocation.writePool += books.account(senderId).debit(value);
        long balance = books.account(senderId).balance;
        long left = Math.max(0, allocation.expiry - books.now());
        long seconds = request.extend() || request.size() > 0 ? Math.max(0, allocation.term - left) : 0;
        long size = allocation.size + Math.min(request.size(), Long.MAX_VALUE - allocation.size);
        update(senderId, new Input.UpdateAllocation(allocation.id, size, seconds, null));
        long lacking = balance - books.account(senderId).balance;
        ShardproofException.require(
                lacking == 0,
                ErrorCode.INSUFFICIENT_BALANCE,
                "the value must cover the change, which needs " + Coins.credits(lacking) + " more");
    }

    AllocationAccount requireOpen(AllocationId allocationId) {
        AllocationAccount allocation = books.allocation(allocationId);
        allocation.state.checkOpen();
        return allocation;
    }

    /** Pays into a slot's pool, as far as the funds go. */
    void pay(AllocationAccount allocation, SlotAccount slot, long amount) {
        topUp(allocation, Math.min(amount, funds(allocation)));
        allocation.charge(slot, amount);
    }

    SlotAccount newSlot(AllocationAccount allocation, NodeId blobberId, boolean primary) {

        SlotAccount slot = new SlotAccount();
        slot.blobberId = blobberId;
        slot.primary = primary;
        slot.challengedUntil = books.now();
        slot.price(books.provider(blobberId), allocation, books.now());
        slot.reserve(books.provider(blobberId), allocation.slotBytes(primary, allocation.size));
        return slot;
    }

    private void resize(AllocationAccount allocation, long size) {
        checkSize(size);
        for (SlotAccount slot : allocation.slots) {
            long slotBytes = allocation.slotBytes(slot.primary, size);
            ProviderAccount blobber = books.provider(slot.blobberId);
            ShardproofException.require(
                    slotBytes >= Math.min(slot.reserved, slot.used()),
                    ErrorCode.MAX_ALLOCATION_SIZE,
                    "the allocation holds more than that");
            ShardproofException.require(
                    slotBytes <= slot.reserved
                            || (slotBytes - slot.reserved <= blobber.freeBytes()
                                    && blobber.canBack(Payments.offer(slotBytes, slot.writePrice) - slot.offer)),
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "the blobber of slot " + (slot.primary ? Layout.PRIMARY : allocation.slots.indexOf(slot))
                            + " has too little free capacity or stake for that size");
            slot.reserve(blobber, slotBytes);
        }
        allocation.size = size;
    }

    private void reprice(AllocationAccount allocation, SlotAccount slot) {
        long before = slot.storageCost(allocation.expiry - books.now());
        slot.price(books.provider(slot.blobberId), allocation, books.now());
        long after = slot.storageCost(allocation.expiry - books.now());
        if (after > before) {
            pay(allocation, slot, after - before);
        } else {
            allocation.refund(slot, before - after);
        }
    }

    private void extend(AllocationAccount allocation, long seconds) {
        long paid = paidSeconds(allocation, seconds);
        topUp(allocation, storageCost(allocation, seconds));
        allocation.slots.forEach(slot -> allocation.charge(slot, slot.storageCost(paid)));
        allocation.expiry = Math.max(allocation.expiry, books.now()) + seconds;
        allocation.state = Allocation.State.ACTIVE;
    }

    private long storageCost(AllocationAccount allocation, long seconds) {
        return allocation.sum(slot -> slot.storageCost(paidSeconds(allocation, seconds)));
    }

    private static long reservationCharge(AllocationAccount allocation, long seconds) {
        return allocation.sum(slot -> slot.reservationCharge(seconds));
    }

    /** Pays for room that is reserved and unused. Otherwise an empty allocation could hold capacity for free, for ever. */
    private void payForReservation(AllocationAccount allocation, long seconds) {
        for (SlotAccount slot : allocation.slots) {
            long part = Math.min(allocation.writePool, byPassRate(slot, slot.reservationCharge(seconds)));
            allocation.writePool -= part;
            books.provider(slot.blobberId).reward(part);
        }
    }

    /** Time in grace is paid for too, up to a term: a clock that leaps ahead must not empty a wallet. */
    private long paidSeconds(AllocationAccount allocation, long extension) {
        return extension + Math.min(allocation.term, Math.max(0, books.now() - allocation.expiry));
    }

    /** With automatic renewal, the owner has allowed the allocation to draw on the wallet. */
    private long funds(AllocationAccount allocation) {
        return allocation.writePool + (allocation.autoRenew ? books.account(allocation.ownerId()).balance : 0);
    }

    private void topUp(AllocationAccount allocation, long wanted) {
        allocation.writePool += books.account(allocation.ownerId()).debit(Math.max(0, wanted - allocation.writePool));
    }

    AllocationAccount requireOwned(String senderId, AllocationId allocationId) {
        AllocationAccount allocation = requireOpen(allocationId);
        ShardproofException.require(
                allocation.ownerId().equals(senderId),
                ErrorCode.INVALID_OPERATION,
                "only the owner can change an allocation");
        return allocation;
    }

    static long byPassRate(SlotAccount slot, long amount) {
        long judged = slot.stats.numSuccessChallenges() + slot.stats.numFailedChallenges();
        return judged == 0 ? amount : Payments.share(amount, slot.stats.numSuccessChallenges(), judged);
    }

    public static void checkSize(long size) {
        ShardproofException.require(
                size >= MIN_BYTES && size <= 1L << 60,
                ErrorCode.INVALID_PARAMETERS,
                "an allocation is at least 1 MiB, and at most 1 EiB");
    }
}
