package org.shardproof.ledger.allocation;

import java.time.Duration;
import java.util.List;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/**
 * Takes back from the blobbers what the ledger recorded after the backup that it was restored from. It believes only its
 * own signature, so it does not matter who the sender is.
 */
public final class RestoreService {
    /** Long enough for a blobber that is away to fetch them, short of its removal. */
    private static final Duration VERSIONS_KEPT = Duration.ofDays(3);

    private static final int ROUNDS_BETWEEN_PRUNINGS = 600;

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final BookRepository books;
    private final AllocationCreator creator;
    private final CommitService commits;
    private final EvidenceSigner evidence;

    public RestoreService(
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            BookRepository books,
            AllocationCreator creator,
            CommitService commits,
            EvidenceSigner evidence) {
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.books = books;
        this.creator = creator;
        this.commits = commits;
        this.evidence = evidence;
    }

    /** Records name the owner's files, so only the blobbers that hold those get more than the latest number. */
    public RecordedVersion.Page versions(AllocationId allocationId, long after, NodeId callerId) {
        AllocationEntity allocation = allocations.require(allocationId);
        boolean holds = slots.of(allocationId).stream()
                .anyMatch(slot -> slot.blobberId().equals(callerId));
        return new RecordedVersion.Page(
                allocation.version().number(),
                allocation.versionDated(),
                holds ? allocations.versions(allocationId).after(after) : List.of(),
                after == Long.MAX_VALUE ? null : evidence.of(allocation, callerId));
    }

    public void prune(Round round) {
        if (round.number() % ROUNDS_BETWEEN_PRUNINGS == 0) {
            allocations.forgetVersionsBefore(round.time() - VERSIONS_KEPT.toSeconds());
        }
    }

    /** An empty id stands for every owner. */
    public List<Alert> alerts(String ownerId) {
        return restores.all().stream()
                .filter(pending -> ownerId.isEmpty() || pending.ownerId().equals(ownerId))
                .map(pending ->
                        pending.alert(allocations.find(pending.allocationId()).orElse(null)))
                .toList();
    }

    public void restore(Round round, Input.RestoreAllocation call) {
        RecordedVersion.Origin origin =
                call.first().checkedOrigin(round.ledger().publicKey());
        AllocationAccount account = books.post(round, draft -> new AllocationRules(draft).reopen(origin));
        // An adoption may have begun to copy later records.
        allocations.objects(call.first().allocationId()).deleteAll();
        AllocationEntity allocation =
                creator.add(round, origin, account, origin.request().creationDate());
        restores.stopWaitingUpTo(allocation.id(), 0);
    }

    /** Every blobber sends the same, so what the ledger has already is passed over. */
    public void restore(Round round, Input.RestoreVersions call) {
        RecordedVersion latest = call.latest();
        AllocationId allocationId = latest.allocationId();
        latest.checkSigned(round.ledger().publicKey(), allocationId);
        AllocationEntity allocation = allocations.find(allocationId).orElse(null);
        if (allocation == null) {
            restores.waitFor(latest);
            return;
        }
        allocation.state().checkOpen();
        for (RecordedVersion next : call.versions()) {
            next.checkSigned(round.ledger().publicKey(), allocationId);
            if (next.number() == allocation.version().number() + 1 && allocation.isBefore(next)) {
                commits.recordAgain(round, allocation, next);
            }
        }
        restores.stopWaitingUpTo(allocationId, allocation.version().number());
        awaitVersion(latest);
    }

    /** Unless the ledger has it by now. The caller has checked its signature. */
    public void awaitVersion(RecordedVersion latest) {
        if (allocations.require(latest.allocationId()).isBefore(latest)) {
            restores.waitFor(latest);
        }
    }
}
