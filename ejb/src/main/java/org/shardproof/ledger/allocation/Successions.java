package org.shardproof.ledger.allocation;

import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.ledger.chain.Round;

/**
 * The ledger's part of a recode. Clients follow an allocation to its finished copy, so a copy can be finished only once the
 * allocation has named it and stopped taking writes. That takes the notice of a cancellation.
 */
public record Successions(AllocationRepository allocations) {
    /** Whether a recode has cancelled it, so that its files are judged by their copy. */
    public boolean isRetired(AllocationEntity allocation) {
        return allocation.cancellation().isPresent() && isReplaced(allocation.id());
    }

    /** Whether a finished copy has taken its place. */
    public boolean isReplaced(AllocationId id) {
        AllocationId successor = of(id).successor();
        return successor != null
                && allocations
                        .find(successor)
                        .filter(copy -> !isUnfinished(copy))
                        .isPresent();
    }

    public boolean isUnfinished(AllocationEntity allocation) {
        return of(allocation.id()).isUnfinished(allocation.lineage(), allocation.version());
    }

    /** Whether it and the allocation that it was copied from are both in use, since a recode has not come to its end. */
    public boolean isPaidTwice(AllocationEntity copy) {
        AllocationId parent = copy.lineage().parent();
        return !parent.equals(AllocationId.NONE)
                && isInUse(copy)
                && allocations.find(parent).filter(Successions::isInUse).isPresent()
                && (isUnfinished(copy) || !of(parent).resumed().contains(copy.id()));
    }

    public Succession of(AllocationId id) {
        return allocations.objects(id).protection().succession();
    }

    /** The ledger orders this with the switch, so only one of the two happens. */
    public void checkEnding(AllocationEntity allocation, Input.Ending call) {
        expect(
                !(call instanceof Input.CancelAllocation cancel && cancel.unfinishedCopy()) || isUnfinished(allocation),
                "another process has just finished the recode, so it cannot be called off");
    }

    void checkRequest(Round round, Transaction request, Input.NewAllocation terms) {
        Lineage stated = terms.replaces();
        if (stated == null) {
            return;
        }
        AllocationEntity parent = allocations.requireOpen(stated.parent());
        expect(
                parent.owner().id().equals(request.clientId())
                        && parent.isRecorded()
                        && terms.signedRequests()
                        && terms.encrypted() == allocations.terms(parent.id()).encrypted()
                        && stated.equals(parent.lineage().after(parent.id()))
                        && !isUnfinished(parent),
                "only its owner can recode an allocation, into one of the same kind");
        expect(
                allocations.openOwnedBy(request.clientId()).stream()
                        .noneMatch(other -> other.cancellation().isEmpty()
                                && other.lineage().equals(stated)
                                && isUnfinished(other)),
                "the allocation is being recoded already");
        checkNotice(round, allocations.objects(parent.id()).protection());
    }

    /** After the edit is applied. {@code before} and {@code version} are as they were. */
    void checkCommit(
            Round round,
            AllocationEntity allocation,
            Protection before,
            AllocationVersion version,
            TreeEditor.Edit<ObjectRecord> edit) {
        before.succession().checkAllows(edit);
        boolean marks = Stream.concat(edit.written().stream(), edit.displaced().stream())
                .anyMatch(record -> Succession.isMark(record.path()));
        boolean wasUnfinished = before.succession().isUnfinished(allocation.lineage(), version);
        if (!marks && !wasUnfinished && !allocation.version().isEmpty()) {
            return;
        }
        ObjectRecords records = allocations.objects(allocation.id());
        Protection after = records.protection();
        boolean unfinished = isUnfinished(allocation);
        expect(wasUnfinished || !(unfinished || after.succession().copy()), "an allocation cannot become a copy");
        if (wasUnfinished) {
            checkNothingPlanted(edit, unfinished);
        }
        if (wasUnfinished && !unfinished) {
            checkFinish(round, allocation, after);
        }
        checkSuccessor(round, allocation, before, after, edit);
        checkResumption(before.succession(), after.succession());
        if (marks) {
            allocation.closeRollbackWindow();
            records.forgetUndo();
        }
    }

    private void checkSuccessor(
            Round round,
            AllocationEntity allocation,
            Protection before,
            Protection after,
            TreeEditor.Edit<ObjectRecord> edit) {
        List<RemotePath> named = CommitCheck.added(edit).stream()
                .map(ObjectRecord::path)
                .filter(Succession::namesSuccessor)
                .toList();
        AllocationId successor = after.succession().successor();
        if (successor != null && !named.isEmpty()) {
            AllocationEntity copy = allocations.requireOpen(successor);
            expect(
                    named.size() == 1
                            && before.succession().successor() == null
                            && copy.lineage().parent().equals(allocation.id())
                            && copy.cancellation().isEmpty()
                            && isUnfinished(copy),
                    "an allocation has one successor, which is an unfinished copy of it");
            checkNotice(round, before);
        }
    }

    /** Two finished allocations are both in use only if the earlier one says so. */
    private void checkResumption(Succession before, Succession after) {
        AllocationId named = before.successor();
        expect(
                after.resumed().containsAll(before.resumed())
                        && (named == null
                                || named.equals(after.successor())
                                || after.resumed().contains(named)
                                || allocations
                                        .find(named)
                                        .filter(copy -> isInUse(copy) && !isUnfinished(copy))
                                        .isEmpty()),
                "the recode is finished, so only 'shardproof allocation resume' takes the allocation back");
    }

    /** A notice that was given in the copy would be due as soon as that is protected. */
    private static void checkNothingPlanted(TreeEditor.Edit<ObjectRecord> edit, boolean unfinished) {
        expect(
                CommitCheck.added(edit).stream()
                        .map(ObjectRecord::path)
                        .filter(path -> path.isBelow(Protection.TOP) && !path.equals(Succession.COPY))
                        .allMatch(path ->
                                !unfinished && (path.equals(Protection.PERIODS) || path.isBelow(Protection.PERIODS))),
                "a copy takes no notice, and its period only as it is finished");
    }

    private static void checkNotice(Round round, Protection original) {
        if (!original.allowsCancel(round.time())) {
            throw original.refusalOfCancel();
        }
    }

    private static boolean isInUse(AllocationEntity allocation) {
        return !allocation.state().isClosed() && allocation.cancellation().isEmpty();
    }

    private void checkFinish(Round round, AllocationEntity copy, Protection protection) {
        Protection earlier = allocations
                .objects(allocations.requireOpen(copy.lineage().parent()).id())
                .protection();
        expect(copy.state() == Allocation.State.ACTIVE, "the copy has expired");
        expect(
                copy.id().equals(earlier.succession().successor())
                        && copy.cancellation().isEmpty()
                        && protection.seconds() >= earlier.seconds(),
                "a copy is finished only once its allocation has named it, and with that one's protection");
        // The notice may have been withdrawn since the copy was named.
        checkNotice(round, earlier);
    }

    private static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.INVALID_OPERATION, otherwise);
    }
}
