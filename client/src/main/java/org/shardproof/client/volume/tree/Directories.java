package org.shardproof.client.volume.tree;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Totals;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Finds, compares and replaces entries in a tree of directories. A null entry is one that is not there. */
public final class Directories {
    /** Makes the entry that is to be at a path from the one that is. */
    public interface Change {
        @Nullable
        Entry apply(@Nullable Entry before);
    }

    private Directories() {}

    public static Bytes nameOf(RemotePath path) {
        return Bytes.utf8(path.name());
    }

    public static @Nullable Entry child(NodeReader nodes, @Nullable Entry directory, Bytes name) {
        return directory == null ? null : decoded(Cursor.find(nodes, directory.children(), name));
    }

    public static @Nullable Entry attachment(NodeReader nodes, Entry entry, Bytes name) {
        return decoded(Cursor.find(nodes, entry.attachments(), name));
    }

    public static Entry withThumbnail(NodeStore nodes, Entry file, Content.File image) {
        return file.attaching(new TreeEdit(nodes, file.attachments())
                .set(Entry.THUMBNAIL, Entry.of(image, null, "").encoded())
                .finish());
    }

    public static @Nullable Entry find(NodeReader nodes, Entry root, RemotePath path) {
        return path.isRoot() ? root : child(nodes, find(nodes, root, path.parent()), nameOf(path));
    }

    /** Like {@link #find}, for a path that is to be written: it throws if a file stands where a directory must. */
    public static @Nullable Entry findTarget(NodeReader nodes, Entry root, RemotePath path) {
        return path.isRoot()
                ? root
                : child(nodes, asDirectory(findTarget(nodes, root, path.parent()), path.parent()), nameOf(path));
    }

    public static Entry require(NodeReader nodes, Entry root, RemotePath path) {
        Entry found = find(nodes, root, path);
        if (found == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such file or directory in the allocation: " + path);
        }
        return found;
    }

    /** An empty directory in place of nothing. A file is refused. */
    public static Entry asDirectory(@Nullable Entry entry, RemotePath path) {
        if (entry != null && !entry.isDirectory()) {
            throw new ShardproofException(ErrorCode.DUPLICATE_FILE, path + " is a file, not a directory");
        }
        return requireNonNullElse(entry, Entry.EMPTY_DIRECTORY);
    }

    public static void requireNoDirectory(@Nullable Entry entry, RemotePath path) {
        if (entry != null && entry.isDirectory()) {
            throw new ShardproofException(ErrorCode.DIRECTORY_EXISTS, path + " is a directory, not a file");
        }
    }

    /** Returns the new root. Missing parents are made, and a root that is removed stays, with only its attachments. */
    public static Entry update(NodeStore nodes, Entry root, RemotePath path, Change change) {
        if (path.isRoot()) {
            return asDirectory(
                    requireNonNullElse(change.apply(root), Entry.EMPTY_DIRECTORY.attaching(root.attachments())), path);
        }
        return update(nodes, root, path.parent(), found -> {
            Entry parent = asDirectory(found, path.parent());
            Entry before = child(nodes, parent, nameOf(path));
            return new DirectoryEdit(nodes, parent)
                    .set(nameOf(path), before, change.apply(before))
                    .finish();
        });
    }

    /** Of two directories' own entries. A file counts as a directory with none. */
    public static void diff(
            NodeReader nodes, @Nullable Entry before, @Nullable Entry after, TreeDiff.Visitor<Entry> visitor) {
        TreeDiff.run(
                nodes,
                before == null ? null : before.children(),
                after == null ? null : after.children(),
                (name, one, other) -> visitor.differs(name, decoded(one), decoded(other)));
    }

    /** A directory that has a lost or malformed node counts as replaced whole, so that it can still be removed or restored. */
    public static Changes changes(NodeReader nodes, @Nullable Entry before, @Nullable Entry after) {
        Changes replaced = new Changes(after == null ? 0 : after.files(), 0, before == null ? 0 : before.files());
        if (before == null || after == null) {
            return replaced;
        } else if (!before.isDirectory() && !after.isDirectory()) {
            return new Changes(0, before.equals(after) ? 0 : 1, 0);
        } else if (before.children() == null || after.children() == null) {
            return replaced;
        }
        AtomicReference<Changes> sum = new AtomicReference<>(Changes.NONE);
        try {
            diff(
                    nodes,
                    before,
                    after,
                    (name, one, other) -> sum.accumulateAndGet(changes(nodes, one, other), Changes::plus));
        } catch (ShardproofException e) {
            if (e instanceof TooFewShardsException || Decoder.isMalformed(e)) {
                return replaced;
            }
            throw e;
        }
        return requireNonNull(sum.get());
    }

    /** Throws if a path would pass the limits with that entry at {@code path}. It reads only where the totals leave a doubt. */
    public static void checkFitsAt(NodeReader nodes, Entry entry, RemotePath path) {
        Totals below = entry.below();
        if (path.checkInVolume().level() - 1 + below.depth() > Limits.PATH_DEPTH
                || Bytes.utf8(path.text()).length() + below.pathBytes() > Limits.PATH_BYTES) {
            new Cursor(nodes, entry.children())
                    .forEachRemaining(item -> checkFitsAt(
                            nodes,
                            Entry.decode(item.value()),
                            path.child(item.key().text())));
        }
    }

    private static @Nullable Entry decoded(@Nullable Bytes value) {
        return value == null ? null : Entry.decode(value);
    }
}
