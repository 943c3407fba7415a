package org.shardproof.client.files;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.client.volume.tree.NodeStore;
import org.shardproof.client.volume.tree.SurvivingNodes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/**
 * Makes the entry that a local file or tree is to have in a volume, from the one that is stored. It goes through one directory
 * at a time, so memory grows only with the names of the largest.
 */
public final class VolumeUpload {
    /** Where new nodes and files go. A dry run keeps neither. */
    public interface Target extends NodeStore {
        /** {@code earlier} is the file that it replaces. */
        Entry store(LocalFile file, @Nullable Entry earlier);

        void checkNotOvertaken();
    }

    private final Target target;
    private final UploadRules rules;
    private final LocalFile top;
    private final Progress progress;
    private final PathList sent = new PathList();
    private final PathList removed = new PathList();
    private final List<String> skipped = new ArrayList<>();

    /** The stored directories that have lost a node, and are written anew from what is left of them. */
    private final Set<RemotePath> damaged = new HashSet<>();

    private long files;
    private long bytes;
    private long unchanged;

    /** Told of the bytes that are expected to be sent, and of those that turn out not to need it. */
    public interface Progress {
        void expect(long bytes);

        void done(long bytes);
    }

    public VolumeUpload(Target target, UploadRules rules, LocalFile top, Progress progress) {
        this.target = target;
        this.rules = rules;
        this.top = top;
        this.progress = progress;
    }

    /** Names and sizes are read first, so that a bad name, an unreadable file or a clash stops it before any upload. */
    public Entry run(@Nullable Entry stored) {
        Entry earlier = rules.matching(stored, top.isDirectory(), top.remote(), true);
        long localFiles = check(top, earlier);
        Entry made = top.isDirectory() ? directory(top, earlier) : file(top, earlier);
        if (localFiles == 0 && !removed.isEmpty()) {
            throw UploadRules.noLocalFile(top.remote());
        }
        return made;
    }

    /** Those that were sent. */
    public long files() {
        return files;
    }

    public long bytes() {
        return bytes;
    }

    public long unchanged() {
        return unchanged;
    }

    /** Only a sync names them. */
    public List<String> sent() {
        return sent;
    }

    /** None lies below another. */
    public List<String> removed() {
        return removed;
    }

    public List<String> skipped() {
        return List.copyOf(skipped);
    }

    /** Returns how many files there are. */
    private long check(LocalFile file, @Nullable Entry earlier) {
        if (!file.isDirectory()) {
            progress.expect(rules.expectsToSend(file, earlier) ? file.size() : 0);
            return 1;
        }
        NodeReader nodes = new SurvivingNodes(target, () -> damaged.add(file.remote()));
        if (rules.deletes() && earlier != null) {
            new Cursor(nodes, earlier.children()).forEachRemaining(item -> {});
        }
        long found = 0;
        for (Bytes name : file.names()) {
            LocalFile child = file.child(name);
            if (!child.isLeftOut()) {
                found += check(
                        child,
                        rules.matching(
                                Directories.child(nodes, earlier, name), child.isDirectory(), child.remote(), false));
            }
        }
        return found;
    }

    private Entry directory(LocalFile local, @Nullable Entry earlier) {
        Entry stored = requireNonNullElse(earlier, Entry.EMPTY_DIRECTORY);
        boolean anew = damaged.contains(local.remote());
        NodeReader nodes = anew ? new SurvivingNodes(target, () -> {}) : target;
        DirectoryEdit edit = anew ? DirectoryEdit.anew(target, stored) : new DirectoryEdit(target, stored);
        Cursor extra = new Cursor(nodes, rules.deletes() || anew ? stored.children() : null);
        for (Bytes name : local.names()) {
            target.checkNotOvertaken();
            while (extra.hasNextBefore(name)) {
                keepOrRemove(extra.next(), local, edit);
            }
            extra.seekPast(name);
            LocalFile child = local.child(name);
            Entry before = Directories.child(nodes, stored, name);
            edit.set(name, before, replacing(before, child));
        }
        extra.forEachRemaining(item -> keepOrRemove(item, local, edit));
        return local.remote().isRoot() ? edit.finish() : edit.finish().dated(local.modified());
    }

    private @Nullable Entry replacing(@Nullable Entry before, LocalFile local) {
        if (local.isLeftOut()) {
            // A link may stand for the very files that are stored there.
            skipped.add(local.description());
            return before;
        }
        Entry matching = rules.matching(before, local.isDirectory(), local.remote(), false);
        if (before != null && matching == null) {
            removed.append(local.remote());
        }
        return local.isDirectory() ? directory(local, matching) : file(local, matching);
    }

    /** For a stored entry that the local directory lacks. */
    private void keepOrRemove(Node.Item item, LocalFile parent, DirectoryEdit edit) {
        Entry entry = Entry.decode(item.value());
        if (rules.deletes()) {
            removed.append(parent.remote().child(item.key().text()));
        }
        edit.set(item.key(), entry, rules.deletes() ? null : entry);
    }

    private Entry file(LocalFile local, @Nullable Entry earlier) {
        boolean expected = rules.expectsToSend(local, earlier);
        if (rules.sync()
                && earlier != null
                && earlier.content() instanceof Content.File stored
                && stored.size() == local.size()
                && ((rules.trustsTimes() && !expected)
                        || LocalFile.hasContent(
                                local.local(),
                                stored.size(),
                                Hash.of(stored.hash().array())))) {
            unchanged++;
            progress.done(expected ? local.size() : 0);
            return earlier.dated(local.modified());
        }
        progress.expect(expected ? 0 : local.size());
        files++;
        bytes += local.size();
        if (rules.sync()) {
            sent.append(local.remote());
        }
        return target.store(local, earlier);
    }
}
