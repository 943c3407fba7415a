package org.shardproof.ledger.invitation;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.Successions;

/**
 * Holds an invited wallet to the room of its tokens. This is the operator's policy, and no part of what a replay checks. It is
 * applied in the round, since several transactions that each fit can be queued together.
 */
public record RoomCaps(InvitationRepository invitations, AllocationRepository allocations) {
    /** An allocation, its copy, and one that is ending after an earlier recode. */
    private static final int OPEN_IN_A_LINEAGE = 3;

    /** A full allocation's copy is a little larger, since each object's shards are rounded up. */
    private static final int RECODE_SLACK_PERCENT = 1;

    /** Before the transaction is executed. */
    public void check(Transaction transaction) {
        invitations
                .findGrant(transaction.clientId())
                .filter(GrantEntity::isCapped)
                .ifPresent(grant -> {
                    List<AllocationEntity> open = allocations.openOwnedBy(transaction.clientId());
                    ShardproofException.require(
                            !paysAnother(transaction, open),
                            ErrorCode.INVALID_OPERATION,
                            "this wallet's credits came with a token, and pay only for its own room; ask the operator for a token for the other wallet");
                    if (transaction.isCall()) {
                        checkRoom(transaction, open, grant.room());
                    }
                });
    }

    public void recordIssue(Input.Issue issue) {
        invitations.grantOf(issue.to()).addIssued(issue.amount());
    }

    /** What is left in a pool goes to the pool's owner. */
    private static boolean paysAnother(Transaction transaction, List<AllocationEntity> open) {
        if (!transaction.isCall()) {
            return transaction.transactionType() == Transaction.TRANSFER;
        }
        Input input = transaction.input();
        return input instanceof Input.ReadPoolLock lock
                ? !lock.targetId().isEmpty() && !lock.targetId().equals(transaction.clientId())
                : input instanceof Input.WritePoolLock fund
                        && find(open, fund.allocationId()).isEmpty();
    }

    private void checkRoom(Transaction transaction, List<AllocationEntity> open, long room) {
        Input input = transaction.input();
        long growth = 0;
        long slack = 0;
        if (input instanceof Input.NewAllocation request) {
            List<AllocationEntity> kin = kinOf(open, Lineage.of(transaction).parent());
            ShardproofException.require(
                    kin.size() < OPEN_IN_A_LINEAGE,
                    ErrorCode.LIMIT_EXCEEDED,
                    "this wallet's room is capped, and two earlier recodes of the allocation still take some; wait until a"
                            + " cancelled one in 'shardproof allocation list' has ended");
            growth = request.size() - taken(kin);
            slack = kin.isEmpty() ? 0 : room / 100 * RECODE_SLACK_PERCENT;
        } else if (input instanceof Input.AllocationCall call) {
            growth = find(open, call.allocationId())
                    .map(own -> growth(call, own, open))
                    .orElse(0L);
        }
        if (growth <= 0) {
            return;
        }
        long used = open.stream().collect(Collectors.groupingBy(RoomCaps::firstOf)).values().stream()
                .mapToLong(this::taken)
                .sum();
        ShardproofException.require(
                growth <= room + slack - used,
                ErrorCode.LIMIT_EXCEEDED,
                "this wallet's tokens give it " + Quantities.readableBytes(room) + " of room, its allocations take "
                        + Quantities.readableBytes(used) + ", and this needs " + Quantities.readableBytes(growth)
                        + " more; shrink one with 'shardproof allocation resize', wait for a cancelled one to end, or ask the"
                        + " operator for another token and run 'shardproof connect TOKEN'");
    }

    private long growth(Input.AllocationCall call, AllocationEntity own, List<AllocationEntity> open) {
        if (call instanceof Input.UpdateAllocation update) {
            Long size = update.size();
            return size == null ? 0 : size - own.size();
        } else if (call instanceof Input.ZusUpdateAllocation update) {
            return update.size();
        }
        boolean returnsBesideItsKin = call instanceof Input.ResumeAllocation
                && kinOf(open, own.id()).stream().anyMatch(this::standsAlone);
        return returnsBesideItsKin ? own.size() : 0;
    }

    /** The allocations of one lineage share their room, except for any that have been resumed beside their successors. */
    private long taken(List<AllocationEntity> kin) {
        return Math.max(
                kin.stream().mapToLong(AllocationEntity::size).max().orElse(0),
                kin.stream()
                        .filter(this::standsAlone)
                        .mapToLong(AllocationEntity::size)
                        .sum());
    }

    private boolean standsAlone(AllocationEntity allocation) {
        Successions successions = new Successions(allocations);
        return allocation.cancellation().isEmpty()
                && !successions.isUnfinished(allocation)
                && !successions.isReplaced(allocation.id());
    }

    /** Those of its lineage, with itself. */
    private static List<AllocationEntity> kinOf(List<AllocationEntity> open, AllocationId id) {
        return find(open, id)
                .map(RoomCaps::firstOf)
                .map(first -> open.stream()
                        .filter(other -> firstOf(other).equals(first))
                        .toList())
                .orElse(List.of());
    }

    private static AllocationId firstOf(AllocationEntity allocation) {
        return allocation.lineage().after(allocation.id()).earlier().get(0);
    }

    private static Optional<AllocationEntity> find(List<AllocationEntity> open, AllocationId id) {
        return open.stream().filter(allocation -> allocation.id().equals(id)).findFirst();
    }
}
