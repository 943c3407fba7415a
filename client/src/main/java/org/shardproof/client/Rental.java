package org.shardproof.client;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;

/** How large an allocation is, and how long it lasts. More of either is paid for from its write pool, and then the wallet. */
public final class Rental {
    /** An {@code expired} allocation is in its grace period. {@code writePool} is in coins. */
    public record Terms(long size, Instant expires, boolean expired, boolean autoRenew, long writePool) {}

    private final AllocationAccess access;

    Rental(AllocationAccess access) {
        this.access = access;
    }

    public Terms terms() {
        Allocation allocation = access.allocation();
        Allocation.Funding funding = allocation.funding();
        return new Terms(
                allocation.size(),
                Instant.ofEpochSecond(funding.expirationDate()),
                funding.state() == Allocation.State.EXPIRED,
                funding.autoRenew(),
                funding.writePool());
    }

    public void resize(long bytes) {
        call(new Input.UpdateAllocation(access.current().id(), bytes, 0, null));
    }

    /** Adds to the expiry, or to now if that has passed. */
    public void extend(Duration more) {
        ShardproofException.require(
                more.toSeconds() > 0, ErrorCode.INVALID_PARAMETERS, "an extension is at least a second");
        call(new Input.UpdateAllocation(access.current().id(), null, more.toSeconds(), null));
    }

    /** While this is on, as it is at first, the allocation renews itself and draws on the wallet for what it lacks. */
    public void setAutoRenew(boolean on) {
        call(new Input.UpdateAllocation(access.current().id(), null, 0, on));
    }

    /** Adds to the write pool. What is left of that comes back when the allocation ends. */
    public void fund(long coins) {
        access.clients()
                .ledger()
                .execute(new Input.WritePoolLock(access.current().id()), coins);
    }

    /** When its files will be deleted, if it has been cancelled. */
    public Optional<Instant> endsAt() {
        return Optional.ofNullable(access.allocation().cancellation())
                .map(given -> Instant.ofEpochSecond(given.endsAt()));
    }

    /**
     * Takes back an {@link #end}. Called first on an allocation that a recode has replaced, it makes that one of its own again, as it
     * was then.
     */
    public void resume() {
        AllocationAccess exact = access.pinnedTo(access.id());
        Allocation allocation = exact.current();
        boolean cancelled = allocation.cancellation() != null;
        if (cancelled) {
            call(new Input.ResumeAllocation(exact.id()));
        }
        boolean freed = allocation.isRecorded() && Recoding.takeBack(exact);
        ShardproofException.require(cancelled || freed, ErrorCode.INVALID_OPERATION, "the allocation is not cancelled");
    }

    /**
     * Ends the allocation, before or after its expiry. <b>Its files are deleted</b> after a week, and until then it can be read and
     * resumed. An empty one ends at once. For a protected one the first call gives notice, and it fails until that is due.
     */
    public void end() {
        AllocationId named = access.id();
        Allocation allocation = access.allocation();
        ShardproofException.require(
                allocation.id().equals(named),
                ErrorCode.INVALID_OPERATION,
                "allocation " + named.shortForm() + " has been recoded, and ends by itself; its files are in "
                        + allocation.id().shortForm());
        allocation.checkNotCancelled();
        if (!access.isPinned()) {
            new Recoding(access).checkNoneUnderWay(allocation);
        }
        try {
            call(
                    terms().expired()
                            ? new Input.FinalizeAllocation(access.id())
                            : new Input.CancelAllocation(access.id()));
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.PROTECTED ? new DeletionProtection(access).giveNoticeOfCancel() : e;
        }
    }

    private void call(Input input) {
        access.clients().ledger().execute(input);
    }
}
