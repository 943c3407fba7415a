package org.shardproof.client.read;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.AllocationVersion;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/**
 * One version of an allocation's tree, read from the ledger. Each directory is hashed again and compared with its
 * parent's record, up to the version that the owner signed, so the ledger cannot add, hide or alter a file.
 */
public final class Catalog {
    private final LedgerClient ledger;
    private final Allocation allocation;
    private final List<ObjectRecord> top;
    private final ObjectRecord root;

    /** Throws {@code CONFLICT} here or later if the records move on to a newer version while they are read. */
    public Catalog(LedgerClient ledger, Allocation allocation) {
        this.ledger = ledger;
        this.allocation = allocation;
        AllocationVersion version = allocation.version();
        ShardproofException.require(
                (version.number() == 0 && version.isEmpty())
                        || (version.allocationId().equals(allocation.id())
                                && allocation.owner().signed(version)),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger's version of the allocation is not signed by its owner");
        this.top = version.isEmpty() ? List.of() : fetch(RemotePath.ROOT);
        this.root = fold(RemotePath.ROOT, "", top);
        expect(version.isEmpty() || version.describes(root), RemotePath.ROOT);
    }

    public Allocation allocation() {
        return allocation;
    }

    public ObjectRecord root() {
        return root;
    }

    /** In path order. */
    public List<ObjectRecord> children(ObjectRecord directory) {
        if (directory.path().equals(RemotePath.ROOT)) {
            return top;
        }
        List<ObjectRecord> children = fetch(directory.path());
        expect(fold(directory.path(), directory.fileId(), children).equals(directory), directory.path());
        return children;
    }

    public ObjectRecord require(String path) {
        ObjectRecord found = editor(UnaryOperator.identity()).find(path);
        if (found == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such file or directory in the allocation: " + path);
        }
        return found;
    }

    /** A record and all below it, parents first. */
    public List<ObjectRecord> subtree(ObjectRecord start) {
        List<ObjectRecord> all = new ArrayList<>(List.of(start));
        for (int i = 0; i < all.size(); i++) {
            if (all.get(i).isDirectory()) {
                all.addAll(children(all.get(i)));
            }
        }
        return all;
    }

    public TreeEditor<ObjectRecord> editor(UnaryOperator<String> newId) {
        return new TreeEditor<>(root, this::children, this::fold, newId);
    }

    private ObjectRecord fold(String path, String fileId, List<ObjectRecord> children) {
        return ObjectRecord.directory(allocation.id(), allocation.layout().slots(), path, fileId, children);
    }

    private List<ObjectRecord> fetch(String directory) {
        TreeMap<String, ObjectRecord> children = new TreeMap<>(RemotePath.ORDER);
        String after = "";
        do {
            Replies.ObjectPage page = ledger.objects(allocation.id(), directory, after);
            for (ObjectRecord child : page.objects()) {
                expect(isWellFormed(child, directory) && children.put(child.path(), child) == null, directory);
            }
            after = page.next();
            expect(
                    children.size() <= Limits.DIRECTORY_ENTRIES
                            && (after.isEmpty() || !page.objects().isEmpty()),
                    directory);
        } while (!after.isEmpty());
        return List.copyOf(children.values());
    }

    private boolean isWellFormed(ObjectRecord child, String directory) {
        int slots = allocation.layout().slots();
        return RemotePath.parent(RemotePath.check(child.path())).equals(directory)
                && FileIds.isWellFormed(child.fileId())
                && (child.isDirectory()
                        ? child.hashes().size() == slots
                                && child.hashes().stream().allMatch(Hashes::isHash)
                        : child.shards().size() == slots
                                && child.equals(child.relocated(child.path(), child.fileId())));
    }

    private static void expect(boolean condition, String directory) {
        if (!condition) {
            throw new ShardproofException(
                    ErrorCode.CONFLICT,
                    "the ledger's records of " + directory + " changed, or are not the ones that the owner signed");
        }
    }
}
