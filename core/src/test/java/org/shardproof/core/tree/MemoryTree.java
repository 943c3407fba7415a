package org.shardproof.core.tree;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.id.AllocationId;

/** A stored tree that changes only by what an edit reports as displaced and written, as a node's table does. */
public final class MemoryTree<N extends TreeNode<N>> {
    private final Map<RemotePath, N> nodes = new TreeMap<>();
    private final List<String> loaded = new ArrayList<>();
    private final TreeEditor.Folder<N> folder;

    MemoryTree(TreeEditor.Folder<N> folder) {
        this.folder = folder;
    }

    public static MemoryTree<Ref> ofRefs(AllocationId allocationId) {
        return new MemoryTree<>((path, id, children) -> Ref.directory(allocationId, path, id, children));
    }

    public TreeEditor.Edit<N> edit(Function<RemotePath, String> ids, Consumer<TreeEditor<N>> changes) {
        loaded.clear();
        TreeEditor<N> editor = new TreeEditor<>(root(), this::load, folder, ids);
        changes.accept(editor);
        TreeEditor.Edit<N> edit = editor.finish();
        edit.displaced().forEach(node -> assertThat(nodes.remove(node.path())).isEqualTo(node));
        edit.written().forEach(node -> assertThat(nodes.put(node.path(), node)).isNull());
        assertThat(root()).isEqualTo(edit.root());
        return edit;
    }

    public @Nullable N root() {
        return nodes.get(RemotePath.ROOT);
    }

    public List<N> children(N directory) {
        return nodes.values().stream()
                .filter(node -> node.path().parent().equals(directory.path()))
                .toList();
    }

    public Map<RemotePath, N> nodes() {
        return nodes;
    }

    /** The directories whose children the last edit asked for. */
    List<String> loaded() {
        return loaded;
    }

    private List<N> load(N directory) {
        loaded.add(directory.path().text());
        return children(directory);
    }
}
