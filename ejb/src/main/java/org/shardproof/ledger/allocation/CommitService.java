package org.shardproof.ledger.allocation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.node.share.ShareRepository;

/** The two halves of a write on the ledger: the owner's object records, and each blobber's marker. */
public final class CommitService {
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final ShareRepository shares;
    private final BookRepository books;

    public CommitService(
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            ShareRepository shares,
            BookRepository books) {
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.shares = shares;
        this.books = books;
    }

    /** Applies the changes, which must lead to exactly the roots that the owner signed. */
    public RecordedVersion recordObjects(Round round, Transaction call, Input.CommitObjects commit) {
        AllocationVersion next = commit.version();
        AllocationEntity allocation = checkNextVersion(call.clientId(), next);
        AllocationVersion current = allocation.version();
        ShardproofException.require(
                commit.changes().size() <= Limits.CHANGES_PER_COMMIT,
                ErrorCode.LIMIT_EXCEEDED,
                "a commit has at most " + Limits.CHANGES_PER_COMMIT + " changes");
        RecordedVersion recorded = RecordedVersion.of(call, commit, allocation.versionDated(), round.ledger());
        logVersion(allocation, recorded);
        if (commit.changes().isEmpty() && next.sameRecordsAs(current)) {
            allocation.advance(next);
            return recorded;
        }
        ObjectRecords records = allocations.objects(allocation.id());
        TreeEditor.Edit<ObjectRecord> edit = edit(records, allocation, commit);
        edit.root().checkFits(allocation.slotCapacity(0));
        ProtectionGuard guard = new ProtectionGuard(round, allocation, records);
        guard.check(edit);
        checkGrowth(round, allocation, next);
        allocation.advance(next);
        if (!next.sameContentAs(current)) {
            recordHolders(round, allocation, slot -> commit.acknowledged().contains(slot.blobberId()));
        }
        apply(edit, records, allocation);
        new Successions(allocations).checkCommit(round, allocation, guard.before(), current, edit);
        guard.follow(() -> books.view().allocation(allocation.id()).funding(0).expirationDate());
        return recorded;
    }

    /** Goes back to the records before the latest commit, if enough blobbers can follow. */
    public void rollBack(Round round, Transaction call, Input.RollbackObjects rollback) {
        AllocationVersion next = rollback.version();
        AllocationEntity allocation = checkNextVersion(call.clientId(), next);
        AllocationVersion current = allocation.version();
        allocations.objects(allocation.id()).protection().checkCanRollBack();
        ShardproofException.require(
                !allocations.objects(allocation.id()).isMarked(),
                ErrorCode.UNSUPPORTED_FORMAT,
                "the allocation is a volume, which this client cannot roll back; upgrade Shardproof");
        ShardproofException.require(
                allocation.previousVersion().filter(next::sameRecordsAs).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "the version is not the one before the latest commit, or the time to roll that back is over");
        checkGrowth(round, allocation, next);
        logVersion(allocation, RecordedVersion.of(call, rollback, allocation.versionDated(), round.ledger()));
        allocation.restore(next);
        if (!next.sameContentAs(current)) {
            // A rebuild keeps nothing of the version before, and may have ended since the owner asked the blobber.
            recordHolders(
                    round,
                    allocation,
                    slot -> rollback.acknowledged().contains(slot.blobberId()) && !slot.isRebuiltTo(current));
        }
        undo(allocations.objects(allocation.id()), allocation);
    }

    /**
     * Records the next version as the ledger did once before. It was acknowledged, so neither room nor funds can refuse it
     * now. Who held it is not known: a blobber that does not confirm it in time is repaired.
     */
    void recordAgain(Round round, AllocationEntity allocation, RecordedVersion recorded) {
        AllocationVersion current = allocation.version();
        AllocationVersion next = recorded.version();
        ObjectRecords records = allocations.objects(allocation.id());
        logVersion(allocation, recorded);
        // It may lengthen a protection.
        allocation.reviewAtOnce();
        if (recorded.rollback()) {
            // Its window may have closed since, so the records themselves must show that this was the version before.
            allocation.restore(next);
            undo(records, allocation);
            ShardproofException.require(
                    records.find(RemotePath.ROOT.lookupHash(allocation.id()))
                            .map(next::describes)
                            .orElse(next.isEmpty()),
                    ErrorCode.INVALID_OPERATION,
                    "the version is not the one before the latest commit");
        } else if (next.sameRecordsAs(current)) {
            allocation.advance(next);
        } else {
            TreeEditor.Edit<ObjectRecord> edit = edit(
                    records,
                    allocation,
                    new Input.CommitObjects(next, recorded.changes(), recorded.fileIdMeta(), List.of()));
            allocation.advance(next);
            apply(edit, records, allocation);
        }
        if (!next.sameContentAs(current)) {
            slots.of(allocation.id()).forEach(slot -> slot.recordCommit(allocation, !slot.isBehind(), round.number()));
        }
    }

    /** Takes the owner's marker from the blobber that it was written for. A repeat changes nothing. */
    public Optional<Outputs.Redeemed> redeem(Round round, NodeId senderId, Input.CommitConnection redemption) {
        WriteMarker marker = redemption.writeMarker();
        AllocationEntity allocation = allocations.requireOpen(marker.allocationId());
        SlotEntity slot = slots.of(allocation.id()).stream()
                .filter(candidate -> candidate.blobberId().equals(senderId))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_OPERATION, "the sender holds no slot of this allocation"));
        ShardproofException.require(
                marker.isFrom(allocation.owner(), allocation.id(), senderId),
                ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                "the marker is not the owner's for this blobber");
        ShardproofException.require(
                Stream.of(redemption.seal(), redemption.previousSeal())
                        .allMatch(seal -> seal.isEmpty() || seal.isWellFormed()),
                ErrorCode.INVALID_PARAMETERS,
                "a seal is a hash");
        WriteMarker last = slot.marker();
        if (marker.saysTheSameAs(last)) {
            return Optional.empty();
        }
        long used = marker.chainSize();
        if (MarkerChain.areChained(last, marker)) {
            checkContinues(last, redemption);
        } else {
            long change = MarkerChain.checkFollows(last, marker);
            used = marker.isChained() ? used : slot.used() + change;
        }
        ShardproofException.require(
                used >= 0 && used <= allocation.largestCapacity(slot.index()),
                ErrorCode.MAX_ALLOCATION_SIZE,
                "the allocation is full");
        slot.redeemMarker(redemption, used, allocation, round.number());
        books.update(round, draft -> new Earnings(draft).wrote(allocation.id(), senderId, slot.used()));
        return Optional.of(new Outputs.Redeemed(used, null));
    }

    private void apply(TreeEditor.Edit<ObjectRecord> edit, ObjectRecords records, AllocationEntity allocation) {
        int before = records.minClient();
        records.apply(edit, allocation.contentVersion());
        followGaps(edit.written(), records, allocation);
        int after = records.minClient();
        ShardproofException.require(
                after >= before,
                ErrorCode.INVALID_OPERATION,
                "the mark of the oldest client cannot be removed, moved or lowered");
        if (after > MinClient.FIRST_LEVEL) {
            // A volume is never rolled back, and its earlier shares open nothing. Both would only keep old names.
            records.forgetUndo();
            if (before == MinClient.FIRST_LEVEL) {
                shares.clear(allocation.id());
            }
        }
    }

    private void undo(ObjectRecords records, AllocationEntity allocation) {
        followGaps(records.undo(allocation.contentVersion()), records, allocation);
    }

    /** A gap names its file's path, so a lost file that is moved would count as whole until the next rebuild. */
    private void followGaps(List<ObjectRecord> written, ObjectRecords records, AllocationEntity allocation) {
        for (SlotEntity slot : slots.of(allocation.id())) {
            slot.setObstacles(slot.obstacles()
                    .following(gap -> written.stream()
                            .filter(file -> gap.isOf(file, slot.index()))
                            .findFirst()
                            .filter(file -> records.fileOf(gap, slot.index()).isEmpty())
                            .map(file ->
                                    new MissingShard(file.path().lookupHash(allocation.id()), gap.validationRoot()))
                            .orElse(gap)));
        }
    }

    private static TreeEditor.Edit<ObjectRecord> edit(
            ObjectRecords records, AllocationEntity allocation, Input.CommitObjects commit) {
        TreeEditor.Edit<ObjectRecord> edit = applied(records, allocation, commit);
        ShardproofException.require(
                commit.version().describes(edit.root()) && !commit.version().sameRecordsAs(allocation.version()),
                ErrorCode.FILE_META_ROOT_MISMATCH,
                "the records do not lead to the signed roots");
        return edit;
    }

    private void logVersion(AllocationEntity allocation, RecordedVersion version) {
        allocation.setVersionDate(version.dated());
        allocations.versions(allocation.id()).append(version);
    }

    /** A failure's output is public, so it must not quote a path. The client has tried the same changes before. */
    private static TreeEditor.Edit<ObjectRecord> applied(
            ObjectRecords records, AllocationEntity allocation, Input.CommitObjects commit) {
        try {
            TreeEditor<ObjectRecord> tree =
                    records.editor(allocation.layout(), allocation.hasPrimary(), commit.fileIdMeta());
            commit.changes().forEach(change -> change.applyTo(tree, allocation.layout(), allocation.hasPrimary()));
            return tree.finish();
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), "the changes cannot be applied to the records", e);
        }
    }

    /** An allocation that has expired or run out of funds can still shrink, which makes it cheaper to keep. */
    private void checkGrowth(Round round, AllocationEntity allocation, AllocationVersion next) {
        if (next.size() > allocation.version().size()) {
            ShardproofException.require(
                    next.size() <= allocation.slotCapacity(0), ErrorCode.MAX_ALLOCATION_SIZE, "the allocation is full");
            new AllocationRules(books.draft(round)).checkCanGrow(allocation.id(), next);
        }
    }

    private AllocationEntity checkNextVersion(String senderId, AllocationVersion next) {
        AllocationEntity allocation = allocations.requireOpen(next.allocationId());
        ShardproofException.require(
                allocation.owner().id().equals(senderId) && allocation.owner().signed(next),
                ErrorCode.INVALID_SIGNATURE,
                "only the owner can commit to an allocation");
        ShardproofException.require(
                allocation.isRecorded(), ErrorCode.INVALID_OPERATION, "the ledger keeps no records of this allocation");
        restores.requireNotPending(allocation.id());
        ShardproofException.require(
                next.number() == allocation.version().number() + 1,
                ErrorCode.CONFLICT,
                "another commit came first; the allocation is at version "
                        + allocation.version().number());
        return allocation;
    }

    private void recordHolders(Round round, AllocationEntity allocation, Predicate<SlotEntity> holds) {
        List<SlotEntity> all = slots.of(allocation.id());
        ShardproofException.require(
                all.stream()
                                .filter(slot -> holds.test(slot) && !slot.isLeaving() && !slot.isPrimary())
                                .count()
                        > allocation.layout().data(),
                ErrorCode.TOO_FEW_BLOBBERS,
                "too few of the allocation's blobbers hold this version");
        all.forEach(slot -> slot.recordCommit(allocation, holds.test(slot), round.number()));
    }

    private static void checkContinues(@Nullable WriteMarker last, Input.CommitConnection redemption) {
        byte[] between = redemption.chainData();
        ShardproofException.require(
                between.length % Hashes.BYTES == 0 && between.length <= Input.CommitConnection.MAX_ROOTS * Hashes.BYTES,
                ErrorCode.INVALID_PARAMETERS,
                "chain_data holds at most " + Input.CommitConnection.MAX_ROOTS + " raw roots");
        WriteMarker marker = redemption.writeMarker();
        Hash chainHash = MarkerChain.carriedBy(last);
        for (int at = 0; at < between.length; at += Hashes.BYTES) {
            chainHash = MarkerChain.fold(chainHash, Hash.of(Arrays.copyOfRange(between, at, at + Hashes.BYTES)));
        }
        ShardproofException.require(
                MarkerChain.fold(chainHash, marker.allocationRoot()).equals(marker.chainHash())
                        && (last == null || marker.timestamp() >= last.timestamp()),
                ErrorCode.CHAIN_HASH_MISMATCH,
                "the marker does not continue from the last one redeemed");
    }
}
