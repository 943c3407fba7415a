package org.shardproof.client.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.core.tree.RemotePath;

/**
 * Applies an upload to a version that another writer has published meanwhile, with the result that it would have had if it had
 * begun there. It looks only at what the other has changed, and reads no file again.
 */
record Rebase(NodeStore nodes, Upload upload, TreeUpdate<Entry> sync) {
    /** The upload made {@code ours} from {@code base}, and the other writer {@code theirs}. */
    private record Sides(
            @Nullable Entry base, Entry ours, @Nullable Entry theirs) {}

    Entry run(@Nullable Entry base, Entry ours, @Nullable Entry theirs) {
        return covered(upload.top().local(), upload.top().remote(), new Sides(base, ours, theirs), true);
    }

    /** For a path that the local tree has. Unless that {@code decides} there, only what the upload changed counts. */
    private Entry covered(Path local, RemotePath path, Sides sides, boolean decides) {
        Entry ours = sides.ours();
        Entry theirs = sides.theirs();
        if (theirs != null && theirs.isDirectory() != ours.isDirectory()) {
            upload.rules()
                    .requireGivesWay(
                            ours.isDirectory(), path, path.equals(upload.top().remote()));
        }
        if (!ours.isDirectory() || Objects.equals(sides.base(), theirs)) {
            return ours;
        }
        boolean decidesHere = decides && !sync.spared(path);
        DirectoryEdit edit = new DirectoryEdit(nodes, ours);
        Directories.diff(nodes, sides.base(), theirs, (name, before, after) -> {
            Path child = LocalPaths.resolve(local, name.text());
            RemotePath remote = path.child(name.text());
            Entry made = Directories.child(nodes, ours, name);
            boolean met = decidesHere
                    && !sync.spared(remote)
                    && !upload.scan()
                            .excludes(
                                    remote,
                                    requireNonNull(after == null ? before : after)
                                            .isDirectory());
            if (made != null && (!made.equals(before) || (met && Files.exists(child, NOFOLLOW_LINKS)))) {
                edit.set(
                        name,
                        made,
                        sync.orLeftOut(
                                remote,
                                after,
                                () -> covered(child, remote, new Sides(before, made, after), decidesHere)));
            } else {
                edit.set(name, made, met && upload.rules().deletes() ? null : after);
            }
        });
        return withAttachmentsOf(theirs, edit.finish());
    }

    /** An upload never changes a directory's attachments. */
    private static Entry withAttachmentsOf(@Nullable Entry theirs, Entry directory) {
        return directory.attaching(theirs != null && theirs.isDirectory() ? theirs.attachments() : null);
    }
}
