package org.shardproof.client.files;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.tree.RemotePath;

/**
 * Applies an upload to a version that another writer has published meanwhile, with the result that it would have had if it had
 * begun there. It looks only at what the other has changed, and reads no file again.
 */
public record Rebase(NodeStore nodes, UploadRules rules) {
    /** The upload made {@code ours} from {@code base}, and the other writer {@code theirs}. */
    public Entry run(LocalFile top, @Nullable Entry base, Entry ours, @Nullable Entry theirs) {
        return covered(top.local(), top.remote(), true, base, ours, theirs);
    }

    /** For a path that the local tree has. */
    private Entry covered(
            Path local, RemotePath path, boolean top, @Nullable Entry base, Entry ours, @Nullable Entry theirs) {
        Entry other = rules.matching(theirs, ours.isDirectory(), path, top);
        if (!ours.isDirectory() || Objects.equals(base, theirs)) {
            return ours;
        }
        DirectoryEdit edit = new DirectoryEdit(nodes, ours);
        Directories.diff(nodes, base, other, (name, before, after) -> {
            Path child = local.resolve(name.text());
            Entry made = Directories.child(nodes, ours, name);
            if (made != null && (!made.equals(before) || isOfKind(child, made))) {
                edit.set(name, made, covered(child, path.child(name.text()), false, before, made, after));
            } else {
                edit.set(name, made, rules.deletes() && !isLeftOut(child) ? null : after);
            }
        });
        return edit.finish();
    }

    private static boolean isOfKind(Path local, Entry entry) {
        return entry.isDirectory()
                ? Files.isDirectory(local, LinkOption.NOFOLLOW_LINKS)
                : Files.isRegularFile(local, LinkOption.NOFOLLOW_LINKS);
    }

    private static boolean isLeftOut(Path local) {
        return Files.exists(local, LinkOption.NOFOLLOW_LINKS)
                && !Files.isDirectory(local, LinkOption.NOFOLLOW_LINKS)
                && !Files.isRegularFile(local, LinkOption.NOFOLLOW_LINKS);
    }
}
