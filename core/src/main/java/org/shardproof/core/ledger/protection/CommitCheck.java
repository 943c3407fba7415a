package org.shardproof.core.ledger.protection;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.core.tree.TreeNode;

/**
 * What a protection allows a commit to do. It judges the outcome, not the changes that lead to it, so it holds for a move, a new
 * time and any later kind of change. The client, each blobber and the ledger apply it to their own trees.
 *
 * @param before the protection as it is before the commit
 * @param now the time by the judge's own clock, which is asked for only if it matters
 * @param slack by how many seconds that clock may be off
 */
public record CommitCheck(AllocationId allocationId, Protection before, LongSupplier now, long slack) {
    /** A volume's versions are names of empty directories at this level, which need notice as files do. */
    public static final RemotePath VERSIONS = new RemotePath("/shardproof-versions");

    public static final int VERSION_LEVEL = 5;

    /** Says why a node cannot go. The ledger's failures are public, so only a client names the path. */
    public interface Refusal {
        ShardproofException of(RemotePath path, Optional<Notice> notice);
    }

    /** Whether it takes notice to remove it. Other directories hold nothing of their own. */
    public static boolean needsNotice(TreeNode<?> node) {
        RemotePath path = node.path();
        return !node.isDirectory()
                || path.parent().equals(Protection.PERIODS)
                || (path.level() == VERSION_LEVEL && path.isBelow(VERSIONS));
    }

    /** Those at paths that the tree did not have, or had for the other kind. */
    public static <N extends TreeNode<N>> List<N> added(TreeEditor.Edit<N> edit) {
        Set<String> had =
                edit.displaced().stream().map(node -> node.type() + node.path()).collect(Collectors.toSet());
        return edit.written().stream()
                .filter(node -> !had.contains(node.type() + node.path()))
                .toList();
    }

    /** Throws unless all that the edit adds to the protection is well formed, and is not dated back. Returns the new notices. */
    public <N extends TreeNode<N>> List<Notice> checkAdded(TreeEditor.Edit<N> edit) {
        List<Notice> notices = new ArrayList<>();
        for (N node : added(edit)) {
            RemotePath path = node.path();
            if (Protection.isReserved(path)) {
                Protection.expectWellFormed(node.isDirectory());
                if (path.parent().equals(Protection.PERIODS)) {
                    checkDate(Protection.Period.parse(path).since());
                } else if (path.parent().equals(Protection.NOTICES)) {
                    checkDate(Protection.number(path.name()));
                } else if (path.parent().parent().equals(Protection.NOTICES)) {
                    notices.add(Notice.parse(path));
                    checkDate(Notice.parse(path).given());
                } else {
                    Protection.expectWellFormed(Succession.isMark(path)
                            || List.of(Protection.TOP, Protection.PERIODS, Protection.NOTICES)
                                    .contains(path));
                }
            }
        }
        return notices;
    }

    public void checkDate(long date) {
        ShardproofException.require(
                date >= now.getAsLong() - slack,
                ErrorCode.PROTECTED,
                "the commit is dated back, which a protection does not allow; if it only took long, try again");
    }

    /**
     * Throws unless all that the edit removes or replaces has a notice that is due, and returns those notices. {@code same} tells
     * whether a file and its successor are the same object.
     */
    public <N extends TreeNode<N>> List<Notice> checkRemoved(
            TreeEditor.Edit<N> edit, Function<N, Hash> content, BiPredicate<N, N> same, Refusal refusal) {
        if (!before.isOn()) {
            return List.of();
        }
        Map<RemotePath, N> written = edit.written().stream().collect(Collectors.toMap(N::path, node -> node));
        List<N> gone = edit.displaced().stream()
                .filter(node -> needsNotice(node) && !stays(node, written.get(node.path()), same))
                .toList();
        long time = gone.isEmpty() ? 0 : now.getAsLong() + slack;
        return gone.stream()
                .map(node -> {
                    Optional<Notice> notice = before.noticeOf(
                            node.path().lookupHash(allocationId), node.isDirectory() ? Hash.NONE : content.apply(node));
                    return notice.filter(given -> before.due(given) <= time)
                            .orElseThrow(() -> refusal.of(node.path(), notice));
                })
                .toList();
    }

    /** For a node, which must not quote the path. */
    public Refusal withoutPath() {
        return (path, notice) -> before.refusal("no object can be removed or replaced", notice, "");
    }

    private static <N extends TreeNode<N>> boolean stays(N node, @Nullable N successor, BiPredicate<N, N> same) {
        return successor != null
                && successor.isDirectory() == node.isDirectory()
                && (node.isDirectory() || same.test(node, successor));
    }
}
