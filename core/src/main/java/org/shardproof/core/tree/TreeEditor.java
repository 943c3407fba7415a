package org.shardproof.core.tree;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;

/**
 * Applies changes to a tree and rehashes what they touch. It loads only the directories on the way to a change, so
 * client, blobber and ledger all reach the same root without reading the whole allocation.
 */
public final class TreeEditor<N extends TreeNode<N>> {
    /** Makes a directory from its children, which are in the order of their paths. */
    public interface Folder<N> {
        N directory(RemotePath path, String fileId, List<N> children);
    }

    /** The new root, the nodes to store, and the stored nodes that are replaced or gone. */
    public record Edit<N>(N root, List<N> written, List<N> displaced) {}

    private final Function<N, List<N>> storedChildren;
    private final Folder<N> folder;
    private final Function<RemotePath, String> newId;
    private final Map<RemotePath, N> stored = new HashMap<>();
    private final Map<RemotePath, N> current = new HashMap<>();
    private final Map<RemotePath, Set<RemotePath>> opened = new HashMap<>();
    private int handled;

    /** {@code root} is null before an allocation's first write. */
    public TreeEditor(
            @Nullable N root,
            Function<N, List<N>> storedChildren,
            Folder<N> folder,
            Function<RemotePath, String> newId) {
        this.storedChildren = storedChildren;
        this.folder = folder;
        this.newId = newId;
        if (root == null) {
            addDirectory(RemotePath.ROOT, "");
        } else {
            stored.put(RemotePath.ROOT, root);
            current.put(RemotePath.ROOT, root);
        }
    }

    /** Creates a directory and its missing parents. One that exists is left as it is. */
    public void mkdir(RemotePath path) {
        N existing = find(path);
        if (existing == null) {
            mkdir(path.parent());
            addDirectory(path, newId.apply(path));
        } else if (!existing.isDirectory()) {
            throw new ShardproofException(ErrorCode.DUPLICATE_FILE, path + " is a file, not a directory");
        }
    }

    /** Adds or replaces a file. {@code withId} makes it from its id, which a replaced file passes on. */
    public void put(RemotePath path, Function<String, N> withId) {
        N existing = find(path);
        if (existing != null && existing.isDirectory()) {
            throw new ShardproofException(ErrorCode.DIRECTORY_EXISTS, path + " is a directory, not a file");
        }
        mkdir(path.parent());
        link(withId.apply(existing == null ? newId.apply(path) : existing.fileId()));
    }

    /** Removes a file, or a directory with all below it. The root stays, emptied. */
    public void remove(RemotePath path) {
        unlink(path, this::count);
    }

    /** Changes what no hash of the node's own covers. */
    public void amend(RemotePath path, UnaryOperator<N> change) {
        link(change.apply(require(path)));
    }

    /** The file at a path, or all the files below it, in order. */
    public Stream<N> filesAt(RemotePath path) {
        N node = require(path);
        return node.isDirectory() ? List.copyOf(open(node)).stream().flatMap(this::filesAt) : Stream.of(node);
    }

    public boolean isEmptyDirectory(RemotePath path) {
        N node = require(path);
        return node.isDirectory() && open(node).isEmpty();
    }

    /** Copies get new ids. */
    public void copy(RemotePath from, RemotePath to) {
        transplant(from, to, (node, path) -> newId.apply(path));
    }

    /** Moved and renamed nodes keep their ids. */
    public void move(RemotePath from, RemotePath to) {
        transplant(from, to, (node, path) -> node.fileId());
        unlink(from, () -> {});
    }

    /** The node at a path. The hashes of a directory above a change are stale until {@link #finish}. */
    public @Nullable N find(RemotePath path) {
        return locate(path.check());
    }

    /** Directory sizes are checked here, so that a rename fits into a full directory. */
    public Edit<N> finish() {
        N root = fold(RemotePath.ROOT);
        return new Edit<>(root, differing(current, stored), differing(stored, current));
    }

    /** After {@link #finish}, the children of a directory that it has written, in path order. */
    public List<N> children(N directory) {
        return open(directory).stream()
                .map(path -> requireNonNull(current.get(path)))
                .toList();
    }

    private void count() {
        ShardproofException.require(
                ++handled <= Limits.ENTRIES_PER_COMMIT,
                ErrorCode.LIMIT_EXCEEDED,
                "a commit removes, moves or copies at most " + Limits.ENTRIES_PER_COMMIT + " entries");
    }

    private void unlink(RemotePath path, Runnable onEach) {
        N node = require(path);
        onEach.run();
        if (node.isDirectory()) {
            List.copyOf(open(node)).forEach(child -> unlink(child, onEach));
        }
        if (!path.isRoot()) {
            open(require(path.parent())).remove(path);
            current.remove(path);
            opened.remove(path);
        }
    }

    private void transplant(RemotePath from, RemotePath to, BiFunction<N, RemotePath, String> idAt) {
        N node = require(from);
        count();
        ShardproofException.require(
                !to.check().isBelow(from), ErrorCode.INVALID_PARAMETERS, "cannot put " + from + " inside itself");
        ShardproofException.require(find(to) == null, ErrorCode.DUPLICATE_FILE, to + " exists already");
        mkdir(to.parent());
        if (node.isDirectory()) {
            addDirectory(to, idAt.apply(node, to));
            amend(to, added -> added.succeeding(node));
            for (RemotePath child : open(node)) {
                transplant(child, to.child(child.name()), idAt);
            }
        } else {
            link(node.relocated(to, idAt.apply(node, to)));
        }
    }

    private @Nullable N locate(RemotePath path) {
        if (!current.containsKey(path) && !path.isRoot()) {
            N parent = locate(path.parent());
            if (parent != null && parent.isDirectory()) {
                open(parent);
            }
        }
        return current.get(path);
    }

    private N require(RemotePath path) {
        N node = find(path);
        if (node == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such file or directory: " + path);
        }
        return node;
    }

    private void addDirectory(RemotePath path, String fileId) {
        opened.put(path, new TreeSet<>());
        link(folder.directory(path, fileId, List.of()));
    }

    private void link(N node) {
        current.put(node.path(), node);
        if (!node.path().isRoot()) {
            open(require(node.path().parent())).add(node.path());
        }
    }

    private Set<RemotePath> open(N directory) {
        Set<RemotePath> paths = opened.get(directory.path());
        if (paths == null) {
            paths = new TreeSet<>();
            for (N child : storedChildren.apply(directory)) {
                paths.add(child.path());
                stored.put(child.path(), child);
                current.put(child.path(), child);
            }
            opened.put(directory.path(), paths);
        }
        return paths;
    }

    private N fold(RemotePath path) {
        N node = requireNonNull(current.get(path));
        Set<RemotePath> children = opened.get(path);
        if (children != null) {
            ShardproofException.require(
                    children.size() <= Limits.DIRECTORY_ENTRIES,
                    ErrorCode.LIMIT_EXCEEDED,
                    path + " would have more than " + Limits.DIRECTORY_ENTRIES + " entries");
            node = folder.directory(
                            path,
                            node.fileId(),
                            children.stream().map(this::fold).toList())
                    .succeeding(node);
            current.put(path, node);
        }
        return node;
    }

    private List<N> differing(Map<RemotePath, N> these, Map<RemotePath, N> others) {
        return these.values().stream()
                .filter(node -> !node.equals(others.get(node.path())))
                .sorted(Comparator.comparing(N::path))
                .toList();
    }
}
