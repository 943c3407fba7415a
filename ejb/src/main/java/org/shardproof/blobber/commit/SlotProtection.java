package org.shardproof.blobber.commit;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.node.NodeContext;

/** The blobber's part of a protection. It goes by its own tree and its own clock. */
final class SlotProtection {
    /** A commit of a protected allocation, and the number of the ledger's version when it came. */
    private record Arrival(Hash root, long version) {}

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final Map<AllocationId, Arrival> latest = new ConcurrentHashMap<>();

    SlotProtection(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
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

    /** Before a commit's transaction, since it asks the ledger. */
    void noteArrival(SlotTerms terms, WriteMarker marker) {
        AllocationId id = terms.allocationId();
        if (isOn(id)
                && localSlots
                        .read(id, local -> local.tree().root().map(Ref::hash).orElse(Hash.NONE))
                        .equals(marker.prevAllocationRoot())) {
            try {
                latest.put(
                        id,
                        new Arrival(
                                marker.allocationRoot(),
                                node.ledger().latestVersion(id).number()));
            } catch (ShardproofException e) {
                // The writer may reach the ledger all the same. A rollback then has only the roots to go by.
                latest.remove(id);
            }
        }
    }

    /**
     * Only a commit that the ledger has not recorded can be undone, and only once a fence has made sure that it never will be.
     */
    void checkRollback(SlotTerms terms, WriteMarker rollback) {
        AllocationId id = terms.allocationId();
        if (!isOn(id)) {
            return;
        }
        Hash own =
                localSlots.read(id, local -> local.tree().root().map(Ref::hash).orElse(Hash.NONE));
        Allocation allocation = node.ledger().allocation(id);
        Arrival arrival = latest.get(id);
        boolean fenced = arrival == null
                || !arrival.root().equals(own)
                || allocation.version().number() > arrival.version();
        ShardproofException.require(
                fenced
                        && !allocation.restoring()
                        && allocation
                                .slotOf(node.id())
                                .filter(slot ->
                                        allocation.version().root(slot.slot()).equals(rollback.allocationRoot()))
                                .isPresent(),
                ErrorCode.PROTECTED,
                "the allocation is protected, so only a commit that the ledger has fenced off can be undone");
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
