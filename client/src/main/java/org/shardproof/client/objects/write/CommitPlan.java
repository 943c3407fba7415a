package org.shardproof.client.objects.write;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/**
 * What a commit will make of an allocation's tree. Working it out reads from the ledger, and changes nothing.
 *
 * @param base the allocation as it is before the commit
 * @param changes the changes, in order
 * @param fileIds the id of each new file and directory, by its path
 * @param edit the records that the changes write and replace
 * @param remember puts the new directories into the tree's cache
 */
record CommitPlan(
        Allocation base,
        List<ObjectChange> changes,
        Map<RemotePath, String> fileIds,
        TreeEditor.Edit<ObjectRecord> edit,
        Runnable remember) {
    /** Throws if a change cannot be made, or the result does not fit the allocation. */
    static CommitPlan of(List<ObjectChange> changes, VerifiedTree before) {
        Allocation base = before.allocation();
        FileIds ids = new FileIds(UUID.randomUUID());
        TreeEditor<ObjectRecord> tree = before.editor(ids);
        for (ObjectChange change : changes) {
            checkThumbnail(change, tree);
            change.applyTo(tree, base.layout(), base.hasPrimary());
        }
        TreeEditor.Edit<ObjectRecord> edit = tree.finish();
        ObjectRecord root = edit.root();
        root.checkFits(base.layout().shardSize(base.size()));
        return new CommitPlan(base, changes, ids.issued(), edit, () -> before.remember(edit.written(), tree));
    }

    ObjectRecord root() {
        return edit.root();
    }

    /** Whether the blobbers' roots change, which takes a write marker for each. */
    boolean changesContent() {
        return !base.version().describesContent(root());
    }

    /** Whether anything changes that the ledger records, if only a time. */
    boolean changesRecords() {
        return !base.version().describes(root());
    }

    /** No root covers a thumbnail, so blobbers take a new one only with a file that is new, or has new content. */
    private static void checkThumbnail(ObjectChange change, TreeEditor<ObjectRecord> tree) {
        if (change instanceof ObjectChange.Put put) {
            ObjectRecord replaced = tree.find(put.path());
            ShardproofException.require(
                    replaced == null
                            || !replaced.actualFileHash().equals(put.content().hash())
                            || Objects.equals(
                                    replaced.attributes().thumbnail(),
                                    put.attributes().thumbnail()),
                    ErrorCode.CONFLICT,
                    "another writer has just stored " + put.path() + " with another thumbnail; try again");
        }
    }
}
