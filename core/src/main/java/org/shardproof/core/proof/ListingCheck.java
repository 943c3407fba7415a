package org.shardproof.core.proof;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeNode;

/**
 * Checks a tree as a blobber listed it. Hashes are taken over joined text, so each field is held to its shape first:
 * otherwise a file, or a directory's children, could be passed off as the id of an empty directory.
 */
final class ListingCheck {
    private ListingCheck() {}

    static void check(String allocationId, Ref root) {
        expect(
                root.isDirectory()
                        && root.path().equals(RemotePath.ROOT)
                        && root.fileId().isEmpty(),
                root,
                "is not the root");
        checkExpanded(allocationId, root);
    }

    /** Whether the hashes alone show that a checked tree holds no blocks. */
    static boolean showsNoBlocks(String allocationId, Ref node) {
        if (node.isDirectory() && node.list().isEmpty()) {
            return hashesAsEmpty(allocationId, node);
        }
        return node.numOfBlocks() == 0 && node.list().stream().allMatch(child -> showsNoBlocks(allocationId, child));
    }

    static void checkFile(String allocationId, Ref file) {
        expect(file.type().equals(TreeNode.FILE) && file.list().isEmpty(), file, "is neither a file nor a directory");
        expect(
                matches(file, Ref.file(allocationId, file.path(), file.fileId(), file.content())),
                file,
                "does not match its hash");
    }

    private static void checkExpanded(String allocationId, Ref directory) {
        String before = "";
        for (Ref child : directory.list()) {
            RemotePath.check(child.path());
            expect(RemotePath.parent(child.path()).equals(directory.path()), child, "is listed in another directory");
            expect(RemotePath.ORDER.compare(before, child.path()) < 0, child, "is listed out of order");
            expect(FileIds.isWellFormed(child.fileId()), child, "has a malformed id");
            if (!child.isDirectory()) {
                checkFile(allocationId, child);
            } else if (child.list().isEmpty()) {
                checkUnexpanded(allocationId, child);
            } else {
                checkExpanded(allocationId, child);
            }
            before = child.path();
        }
        Ref folded = Ref.directory(allocationId, directory.path(), directory.fileId(), directory.list());
        expect(matches(directory, folded), directory, "does not match its children");
    }

    /** No hash covers these counts, but a block holds at least one byte, and at most a block's worth. */
    private static void checkUnexpanded(String allocationId, Ref directory) {
        expect(
                Hashes.isHash(directory.hash()) && Hashes.isHash(directory.fileMetaHash()),
                directory,
                "has a malformed hash");
        expect(
                directory.size() >= 0
                        && directory.numOfBlocks() >= Limits.blocks(directory.size())
                        && directory.numOfBlocks() <= directory.size(),
                directory,
                "has a block count that its size rules out");
        expect(
                directory.size() == 0 || !hashesAsEmpty(allocationId, directory),
                directory,
                "is empty but claims a size");
    }

    private static boolean hashesAsEmpty(String allocationId, Ref directory) {
        Ref empty = Ref.directory(allocationId, directory.path(), directory.fileId(), List.of());
        return directory.hash().equals(empty.hash());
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
