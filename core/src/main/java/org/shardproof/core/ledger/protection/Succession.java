package org.shardproof.core.ledger.protection;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/**
 * How far a recode has come, as one allocation's tree says. It is names of empty directories beside the protection's, so it goes
 * wherever the records go.
 *
 * @param copy whether the allocation is still being filled from the one before it
 * @param successor the copy that takes this one's place once it is finished. Until then nothing can be written to either
 * @param resumed the copies that were its successors until the owner took it back. It does not lead to those
 */
public record Succession(boolean copy, @Nullable AllocationId successor, List<AllocationId> resumed) {
    public static final RemotePath COPY = Protection.TOP.child("copy");
    private static final String SUCCESSOR = "successor.";
    private static final String RESUMED = "resumed.";

    static Succession of(List<RemotePath> names) {
        return new Succession(
                names.contains(COPY),
                idsIn(names, SUCCESSOR).findFirst().orElse(null),
                idsIn(names, RESUMED).toList());
    }

    public static RemotePath pathOfResumption(AllocationId successor) {
        return Protection.TOP.child(RESUMED + successor);
    }

    public static RemotePath pathOf(AllocationId successor) {
        return Protection.TOP.child(SUCCESSOR + successor);
    }

    public static boolean isMark(RemotePath path) {
        return path.equals(COPY) || namesSuccessor(path) || names(path, RESUMED);
    }

    /** Such an allocation is not to be used. Its first commit adds the mark, and the mark's directory stays for ever. */
    public boolean isUnfinished(Lineage lineage, AllocationVersion version) {
        return !lineage.earlier().isEmpty() && (copy || version.isEmpty());
    }

    /** With a successor, only the protection can change. */
    public <N extends TreeNode<N>> void checkAllows(TreeEditor.Edit<N> edit) {
        if (successor != null
                && !Stream.concat(edit.written().stream(), edit.displaced().stream())
                        .allMatch(node -> node.path().isRoot() || Protection.isReserved(node.path()))) {
            checkWritable();
        }
    }

    public void checkWritable() {
        ShardproofException.require(
                successor == null,
                ErrorCode.CONFLICT,
                "the allocation is changing to a new layout, so nothing was changed; try again shortly, or if 'shardproof allocation recode' was interrupted, run that again");
    }

    public static boolean namesSuccessor(RemotePath path) {
        return names(path, SUCCESSOR);
    }

    private static Stream<AllocationId> idsIn(List<RemotePath> marks, String prefix) {
        return marks.stream()
                .filter(path -> names(path, prefix))
                .map(path -> new AllocationId(path.name().substring(prefix.length())));
    }

    private static boolean names(RemotePath path, String prefix) {
        return path.name().startsWith(prefix)
                && path.parent().equals(Protection.TOP)
                && Hashes.isHash(path.name().substring(prefix.length()));
    }
}
