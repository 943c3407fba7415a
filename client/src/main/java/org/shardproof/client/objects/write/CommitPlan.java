package org.shardproof.client.objects.write;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Supplier;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.node.NodeClients;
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
 * @param changes the changes, with the keys of the encrypted files that they move or copy
 * @param root the root record after the changes
 * @param fileIds the id of each new file and directory, by its path
 */
record CommitPlan(Allocation base, List<ObjectChange> changes, ObjectRecord root, Map<RemotePath, String> fileIds) {
    /** Throws if a change cannot be made, or the result does not fit the allocation. */
    static CommitPlan of(List<ObjectChange> staged, Allocation base, NodeClients clients) {
        FileIds ids = new FileIds(UUID.randomUUID());
        TreeEditor<ObjectRecord> tree = new VerifiedTree(clients.ledger(), base).editor(ids);
        Supplier<Keyring> keyring = () -> Keyring.ofOwner(clients.wallet(), base.id());
        List<ObjectChange> changes = new ArrayList<>();
        for (ObjectChange next : staged) {
            ObjectChange change = withKeys(next, tree, keyring);
            changes.add(change);
            checkThumbnail(change, tree);
            change.applyTo(tree, base.layout(), base.hasPrimary());
        }
        ObjectRecord root = tree.finish().root();
        root.checkFits(base.layout().shardSize(base.size()));
        return new CommitPlan(base, changes, root, ids.issued());
    }

    /** Whether the blobbers' roots change, which takes a write marker for each. */
    boolean changesContent() {
        return !base.version().describesContent(root);
    }

    /** Whether anything changes that the ledger records, if only a time. */
    boolean changesRecords() {
        return !base.version().describes(root);
    }

    /** Only under the lock is it certain which files a move or a copy takes along. */
    private static ObjectChange withKeys(
            ObjectChange change, TreeEditor<ObjectRecord> tree, Supplier<Keyring> keyring) {
        if (change instanceof ObjectChange.Move move) {
            return new ObjectChange.Move(move.from(), move.to(), keyring.get().rewrap(tree, move.from(), move.to()));
        } else if (change instanceof ObjectChange.Copy copy) {
            return new ObjectChange.Copy(copy.from(), copy.to(), keyring.get().rewrap(tree, copy.from(), copy.to()));
        }
        return change;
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
