package org.shardproof.ledger.allocation;

import java.util.function.LongSupplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.ledger.chain.Round;

/** The ledger's part of a protection, for one commit. Beyond what blobbers check, it refuses what would hide objects from readers. */
final class ProtectionGuard {
    private final Round round;
    private final AllocationEntity allocation;
    private final ObjectRecords records;
    private final Protection before;

    ProtectionGuard(Round round, AllocationEntity allocation, ObjectRecords records) {
        this.round = round;
        this.allocation = allocation;
        this.records = records;
        this.before = records.protection();
    }

    Protection before() {
        return before;
    }

    /** Before the edit is applied. */
    void check(TreeEditor.Edit<ObjectRecord> edit) {
        CommitCheck check = new CommitCheck(allocation.id(), before, round::time, 0);
        check.checkAdded(edit).forEach(this::checkSubject);
        check.checkRemoved(edit, ObjectRecord::actualFileHash, ObjectRecord::equals, check.withoutPath());
        if (before.isOn() && records.isMarked()) {
            new VolumeShape(records).check(CommitCheck.added(edit), check);
        } else if (before.isOn()) {
            ShardproofException.require(
                    edit.written().stream().noneMatch(ProtectionGuard::stopsReaders),
                    ErrorCode.PROTECTED,
                    "a protected plain allocation takes no encrypted file, and no mark of the oldest client");
        }
    }

    /** After the edit is applied. {@code expiry} is how far the allocation is paid for. */
    void follow(LongSupplier expiry) {
        long seconds = records.protection().seconds();
        if (seconds > before.seconds()) {
            ShardproofException.require(
                    expiry.getAsLong() >= round.time() + seconds,
                    ErrorCode.INSUFFICIENT_BALANCE,
                    "a protection's period is paid in advance; 'shardproof allocation extend' does that");
            allocation.reviewAtOnce();
        }
        if (seconds > 0 || before.isOn()) {
            allocation.closeRollbackWindow();
            records.forgetUndo();
        }
    }

    /** So that the bytes which a notice states are true, and none is given ahead of its object. */
    private void checkSubject(Notice notice) {
        Withdrawal.checkNotFarAhead(notice.given(), round.time());
        ShardproofException.require(
                !notice.isOfObject()
                        || records.find(notice.subject())
                                .filter(object ->
                                        CommitCheck.needsNotice(object) && notice.isOf(allocation.id(), object))
                                .isPresent(),
                ErrorCode.INVALID_PARAMETERS,
                "a notice is not of an object that the allocation has");
    }

    private static boolean stopsReaders(ObjectRecord record) {
        return record.attributes().isEncrypted()
                || (record.path().equals(MinClient.PATH) && MinClient.levelOf(record) > MinClient.FIRST_LEVEL);
    }
}
