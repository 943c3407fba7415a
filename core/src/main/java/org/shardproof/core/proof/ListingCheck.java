package org.shardproof.core.proof;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeNode;

/**
 * Checks one entry of a tree as a blobber lists it, taking its children one at a time and keeping none. Hashes are
 * taken over joined text, so each field is held to its shape: otherwise a file, or a directory's children, could be
 * passed off as the id of an empty directory.
 */
final class ListingCheck {
    /** What is left of a checked tree. {@code showsNoBlocks} is whether its hashes alone show that it holds none. */
    record Checked(
            Ref node, boolean showsNoBlocks, @Nullable Named named) {}

    /** The listed file that the answer names, and how many of the tree's blocks come before it. */
    record Named(Ref file, long blocksBefore) {
        boolean holds(long block) {
            return block > blocksBefore && block - blocksBefore <= file.numOfBlocks();
        }
    }

    private final AllocationId allocationId;
    private final String fileId;
    private final Hash namedHash;
    private final RunningHash hash = new RunningHash();
    private final RunningHash metaHash = new RunningHash();
    private RemotePath path = RemotePath.NONE;
    private @Nullable Ref last;
    private long size;
    private long blocks;
    private boolean showsNoBlocks = true;
    private @Nullable Named named;

    /** For the children of the directory with this id. Züs sends its path after them, so that is taken from theirs. */
    ListingCheck(AllocationId allocationId, String fileId, Hash namedHash) {
        this.allocationId = allocationId;
        this.fileId = fileId;
        this.namedHash = namedHash;
    }

    /** Takes the next child, with the check of its own children if it lists any. */
    void add(Ref child, @Nullable ListingCheck below) {
        child.path().check();
        if (last == null) {
            path = child.path().parent();
            hash.update(Hashes.join(allocationId, path, fileId));
            metaHash.update(path.text());
        } else {
            expect(child.path().parent().equals(path), child, "is listed in another directory");
            expect(last.path().compareTo(child.path()) < 0, child, "is listed out of order");
            hash.update(":");
            metaHash.update(":");
        }
        expect(FileIds.isWellFormed(child.fileId()), child, "has a malformed id");
        Checked checked = below == null ? closed(child) : below.expanded(child);
        Named found = checked.named();
        if (found != null) {
            named = new Named(found.file(), sum(blocks, found.blocksBefore()));
        }
        hash.update(child.hash().hex());
        metaHash.update(child.fileMetaHash().hex());
        size = sum(size, child.size());
        blocks = sum(blocks, child.numOfBlocks());
        showsNoBlocks &= checked.showsNoBlocks();
        last = child;
    }

    static Checked root(AllocationId allocationId, Ref root, @Nullable ListingCheck children) {
        expect(root.isDirectory() && root.path().isRoot() && root.fileId().isEmpty(), root, "is not the root");
        if (children != null) {
            return children.expanded(root);
        }
        expect(
                matches(root, Ref.directory(allocationId, RemotePath.ROOT, "", List.of())),
                root,
                "does not match its children");
        return new Checked(root, true, null);
    }

    static void checkFile(AllocationId allocationId, Ref file) {
        expect(file.type().equals(TreeNode.FILE) && file.list().isEmpty(), file, "is neither a file nor a directory");
        expect(file.isSoundFile(allocationId), file, "does not match its hash");
    }

    private Checked closed(Ref child) {
        if (child.isDirectory()) {
            boolean empty = child.hashesAsEmptyDirectory(allocationId);
            checkUnexpanded(child, empty);
            return new Checked(child, empty, null);
        }
        checkFile(allocationId, child);
        return new Checked(
                child, child.numOfBlocks() == 0, child.hash().equals(namedHash) ? new Named(child, 0) : null);
    }

    private Checked expanded(Ref directory) {
        expect(directory.isDirectory(), directory, "is neither a file nor a directory");
        expect(directory.path().equals(path), directory, "has children that are listed in another directory");
        expect(
                directory.fileId().equals(fileId)
                        && directory.hash().equals(hash.finish())
                        && directory.fileMetaHash().equals(metaHash.finish())
                        && directory.name().equals(path.name())
                        && directory.size() == size
                        && directory.numOfBlocks() == blocks,
                directory,
                "does not match its children");
        return new Checked(directory, showsNoBlocks, named);
    }

    /** Both have been checked not to be negative. */
    private static long sum(long total, long more) {
        ShardproofException.require(total + more >= 0, ErrorCode.LIMIT_EXCEEDED, "a directory's totals pass 64 bits");
        return total + more;
    }

    /** No hash covers these counts, but a block holds at least one byte, and at most a block's worth. */
    private static void checkUnexpanded(Ref directory, boolean hashesAsEmpty) {
        expect(
                directory.hash().isWellFormed() && directory.fileMetaHash().isWellFormed(),
                directory,
                "has a malformed hash");
        expect(
                directory.size() >= 0
                        && directory.numOfBlocks() >= Limits.blocks(directory.size())
                        && directory.numOfBlocks() <= directory.size(),
                directory,
                "has a block count that its size rules out");
        expect(directory.size() == 0 || !hashesAsEmpty, directory, "is empty but claims a size");
    }

    private static boolean matches(Ref claimed, Ref computed) {
        return claimed.hash().equals(computed.hash())
                && claimed.fileMetaHash().equals(computed.fileMetaHash())
                && claimed.name().equals(computed.name())
                && claimed.size() == computed.size()
                && claimed.numOfBlocks() == computed.numOfBlocks();
    }

    private static void expect(boolean condition, Ref node, String otherwise) {
        if (!condition) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, node.path() + " " + otherwise);
        }
    }
}
