package org.shardproof.blobber.tree;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/**
 * The tree that a rebuild is making, within one database transaction. It lies beside the current one, which goes on
 * answering challenges. An overlay has rows only where the two differ, so that catching up costs what was missed.
 */
public final class DraftTree {
    public record Id(String treeId, boolean overlay) {}

    private final StoredTree own;
    private final @Nullable StoredTree base;

    public DraftTree(StoredTree own, @Nullable StoredTree base) {
        this.own = own;
        this.base = base;
    }

    public Optional<TreeEntry> root() {
        return own.at(RemotePath.ROOT)
                .or(() -> Optional.ofNullable(base)
                        .filter(tree -> !own.hidesRoot())
                        .flatMap(tree -> tree.at(RemotePath.ROOT)));
    }

    /** By path. */
    public Map<RemotePath, TreeEntry> children(Ref directory) {
        Map<RemotePath, TreeEntry> children = new TreeMap<>();
        if (base != null) {
            Set<String> hidden = own.hiddenIn(directory);
            base.entries(directory).stream()
                    .filter(entry -> !hidden.contains(entry.ref().lookupHash().hex()))
                    .forEach(entry -> children.put(entry.path(), entry));
        }
        own.entries(directory).forEach(entry -> children.put(entry.path(), entry));
        return children;
    }

    /** Only these entries are removed, and not what lies below them. */
    public void replace(List<TreeEntry> removed, List<TreeEntry> added) {
        own.hide(removed.stream()
                .filter(entry -> !own.retire(entry.ref().lookupHash()))
                .toList());
        own.add(added);
    }
}
