package org.shardproof.blobber.commit;

import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.node.NodeContext;

/** The blobber's part of a protection. It goes by its own tree and its own clock. */
final class SlotProtection {
    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RecordReplica replica;

    SlotProtection(NodeContext node, LocalSlots localSlots, RecordReplica replica) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
    }

    void check(SlotTerms terms, LocalSlot local, TreeEditor.Edit<TreeEntry> edit) {
        if (terms.signedRequests()) {
            Protection before = local.protection();
            CommitCheck check = new CommitCheck(
                    terms.allocationId(),
                    before,
                    () -> node.clock().instant().getEpochSecond(),
                    Protection.slack(before.seconds()));
            check.checkAdded(edit);
            check.checkRemoved(
                    edit, file -> file.ref().content().actualFileHash(), SlotProtection::isSame, check.withoutPath());
        }
    }

    /**
     * The number of the version that a commit comes on top of, which its rollback will need, or 0 without a protection. Call it
     * before the commit's transaction, since it asks the ledger.
     */
    long versionBefore(SlotTerms terms) {
        AllocationId id = terms.allocationId();
        return isOn(id) ? node.ledger().latestVersion(id).number() : 0;
    }

    /**
     * Only a commit that the ledger has not recorded can be undone, and only once a fence has made sure that it never will be. The
     * version is from the blobber's own records, which follow none that the protection forbids.
     */
    void checkRollback(SlotTerms terms, WriteMarker rollback) {
        AllocationId id = terms.allocationId();
        if (isOn(id)) {
            long committedOn = localSlots.read(id, local -> local.row().committedOn());
            ShardproofException.require(
                    replica.fetch(id)
                            .filter(evidence -> isFence(evidence, committedOn, rollback))
                            .isPresent(),
                    ErrorCode.PROTECTED,
                    "the allocation is protected, so only a commit that the ledger has fenced off can be undone");
        }
    }

    private boolean isFence(AllocationEvidence evidence, long committedOn, WriteMarker rollback) {
        RecordedVersion recorded = evidence.version();
        return recorded != null
                && recorded.number() > committedOn
                && evidence.roster()
                        .holder(node.id())
                        .filter(holder -> recorded.version().root(holder.slot()).equals(rollback.allocationRoot()))
                        .isPresent();
    }

    private boolean isOn(AllocationId id) {
        return localSlots.read(id, local -> local.protection().isOn());
    }

    /** A file that is sent again gets new times here. The ledger judges those that its owner sees. */
    private static boolean isSame(TreeEntry one, TreeEntry other) {
        return one.ref().hash().equals(other.ref().hash())
                && one.shards().toList().equals(other.shards().toList());
    }
}
