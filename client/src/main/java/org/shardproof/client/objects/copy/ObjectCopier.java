package org.shardproof.client.objects.copy;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.TreeChangedException;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Makes a copy's objects equal to those of its source, in passes, while the source may be written to. It keeps no state but theirs. */
public final class ObjectCopier {
    private record Listing(ObjectRecord directory, List<ObjectRecord> children) {}

    private final ObjectTree source;
    private final ObjectTree target;
    private final Set<RemotePath> leftOut;
    private final ContentCheck contents;
    private final CopyCommits commits;

    /** The pairs of directories that a pass has found equal, which later passes need not open. */
    private final Set<Hash> equal = new HashSet<>();

    /** {@code leftOut} are not copied, and each keeps its own protection. {@code done} is told of the bytes that are sent. */
    public ObjectCopier(ReadSession source, ObjectTree target, Set<RemotePath> leftOut, LongConsumer done) {
        this.source = source.objects();
        this.target = target;
        this.leftOut = leftOut;
        this.contents = new ContentCheck(source, target.allocation());
        this.commits = new CopyCommits(source, target, contents, done);
    }

    /** The bytes of the objects that it has sent. */
    public long sent() {
        return commits.sent();
    }

    /** Returns whether it found nothing to change. All removals come first, since the copy has no more room than the original. */
    public boolean pass() {
        if (walk(false)) {
            return true;
        }
        walk(true);
        return false;
    }

    /** Whether a pass has found these very trees equal. */
    public boolean hasFoundEqual(VerifiedTree original, VerifiedTree copy) {
        return contents.sufficesFor(original.protection()) && equal.contains(pair(original.root(), copy.root()));
    }

    private boolean walk(boolean adding) {
        boolean same = compare(source.readLatest(ObjectCopier::top), target.readLatest(ObjectCopier::top), adding);
        commits.flush();
        return same;
    }

    /** {@code copy} is null if there is no such directory yet. */
    private boolean compare(Listing original, @Nullable Listing copy, boolean adding) {
        Map<RemotePath, ObjectRecord> copies = byPath(copy == null ? List.of() : copy.children());
        Map<RemotePath, ObjectRecord> originals = byPath(original.children());
        originals.keySet().removeAll(leftOut);
        List<RemotePath> gone = copies.values().stream()
                .filter(record -> !canStay(record, originals.get(record.path())))
                .map(ObjectRecord::path)
                .toList();
        gone.forEach(commits::remove);
        gone.forEach(copies::remove);
        boolean same = copy != null && gone.isEmpty();
        for (ObjectRecord record : originals.values()) {
            same &= update(record, copies.get(record.path()), adding);
        }
        if (same && copy != null) {
            equal.add(pair(original.directory(), copy.directory()));
        }
        return same;
    }

    /** Returns whether the two were equal. */
    private boolean update(ObjectRecord original, @Nullable ObjectRecord copy, boolean adding) {
        if (copy == null && !adding) {
            return false;
        } else if (copy == null && !original.isDirectory()) {
            commits.add(original);
            return false;
        }
        boolean dated = date(original, copy, adding);
        if (!original.isDirectory() || (copy != null && equal.contains(pair(original, copy)))) {
            return dated;
        }
        Listing listing = list(source, original);
        if (listing != null) {
            compare(listing, copy == null ? null : list(target, copy), adding);
        }
        return dated && copy != null && equal.contains(pair(original, copy));
    }

    /** Returns whether the copy had the time already. */
    private boolean date(ObjectRecord original, @Nullable ObjectRecord copy, boolean adding) {
        String time = original.attributes().modified();
        boolean dated =
                copy != null && (time.isEmpty() || time.equals(copy.attributes().modified()));
        // Any other directory comes with what is in it.
        if (adding && !dated && (!time.isEmpty() || original.entries() == 0)) {
            commits.date(original);
        }
        return dated;
    }

    private boolean canStay(ObjectRecord copy, @Nullable ObjectRecord original) {
        if (original == null || original.isDirectory() || copy.isDirectory()) {
            return original != null && original.isDirectory() == copy.isDirectory();
        }
        return contents.matches(original, copy);
    }

    private Map<RemotePath, ObjectRecord> byPath(List<ObjectRecord> records) {
        Map<RemotePath, ObjectRecord> found = new LinkedHashMap<>();
        records.forEach(record -> found.put(record.path(), record));
        found.remove(Protection.TOP);
        return found;
    }

    /** A directory's record covers the roots of every shard below it. */
    private static Hash pair(ObjectRecord original, ObjectRecord copy) {
        return Hashes.sha3(Json.text(List.of(original, copy)));
    }

    private static Listing top(VerifiedTree tree) {
        return new Listing(tree.root(), tree.children(tree.root()));
    }

    /** As it is now if it has changed, and null if it is gone. */
    private static @Nullable Listing list(ObjectTree objects, ObjectRecord directory) {
        try {
            return new Listing(
                    directory,
                    directory.entries() == 0
                            ? List.of()
                            : objects.read(tree -> tree).children(directory));
        } catch (TreeChangedException e) {
            return objects.readLatest(tree -> tree.find(directory.path())
                            .filter(ObjectRecord::isDirectory)
                            .map(now -> new Listing(now, tree.children(now))))
                    .orElse(null);
        }
    }
}
