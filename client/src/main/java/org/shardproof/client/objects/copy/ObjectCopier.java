package org.shardproof.client.objects.copy;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.TreeChangedException;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Makes a copy's objects equal to those of its source, in passes, while the source may be written to. It keeps no state but theirs. */
public final class ObjectCopier {
    private record Listing(ObjectRecord directory, List<ObjectRecord> children) {}

    private final ObjectTree source;
    private final ObjectTree target;
    private final Set<RemotePath> leftOut;
    private final boolean opaque;
    private final CopyCommits commits;

    /** The pairs of directories that a pass has found equal, which later passes need not open. */
    private final Set<Hash> equal = new HashSet<>();

    /** {@code leftOut} are neither copied nor removed. {@code done} is told of the bytes that are sent. */
    public ObjectCopier(ReadSession source, ObjectTree target, Set<RemotePath> leftOut, LongConsumer done) {
        this.source = source.objects();
        this.target = target;
        this.leftOut = leftOut;
        this.opaque = target.allocation().isEncrypted();
        this.commits = new CopyCommits(source, target, done);
    }

    /** The bytes of the objects that it has sent. */
    public long sent() {
        return commits.sent();
    }

    /** Returns whether it found nothing to change. That proves the two equal only if neither has changed during the pass. */
    public boolean pass() {
        boolean same = compare(source.readLatest(ObjectCopier::top), target.readLatest(ObjectCopier::top));
        commits.flush();
        return same;
    }

    /** {@code copy} is null if there is no such directory yet. */
    private boolean compare(Listing original, @Nullable Listing copy) {
        Map<RemotePath, ObjectRecord> copies = byPath(copy == null ? List.of() : copy.children());
        Map<RemotePath, ObjectRecord> originals = byPath(original.children());
        List<RemotePath> gone = copies.values().stream()
                .filter(record -> !canStay(record, originals.get(record.path())))
                .map(ObjectRecord::path)
                .toList();
        gone.forEach(commits::remove);
        gone.forEach(copies::remove);
        boolean same = copy != null && gone.isEmpty();
        for (ObjectRecord record : originals.values()) {
            same &= update(record, copies.get(record.path()));
        }
        if (same && copy != null) {
            equal.add(pair(original.directory(), copy.directory()));
        }
        return same;
    }

    /** Returns whether the two were equal. */
    private boolean update(ObjectRecord original, @Nullable ObjectRecord copy) {
        if (copy == null && !original.isDirectory()) {
            commits.add(original);
            return false;
        }
        String time = original.attributes().modified();
        boolean dated =
                copy != null && (time.isEmpty() || time.equals(copy.attributes().modified()));
        // Any other directory comes with what is in it.
        if (!dated && (!time.isEmpty() || original.entries() == 0)) {
            commits.date(original);
        }
        if (!original.isDirectory() || (copy != null && equal.contains(pair(original, copy)))) {
            return dated;
        }
        Listing listing = list(source, original);
        if (listing != null) {
            compare(listing, copy == null ? null : list(target, copy));
        }
        return dated && copy != null && equal.contains(pair(original, copy));
    }

    /** An encrypted object's hash depends on the layout. But such an object never changes, and its name is never used again. */
    private boolean canStay(ObjectRecord copy, @Nullable ObjectRecord original) {
        if (original == null || original.isDirectory() || copy.isDirectory()) {
            return original != null && original.isDirectory() == copy.isDirectory();
        }
        return original.actualFileSize() == copy.actualFileSize()
                && original.attributes().mimetype().equals(copy.attributes().mimetype())
                && (opaque
                        || (original.actualFileHash().equals(copy.actualFileHash())
                                && thumbnailOf(original).equals(thumbnailOf(copy))));
    }

    private Map<RemotePath, ObjectRecord> byPath(List<ObjectRecord> records) {
        Map<RemotePath, ObjectRecord> found = new LinkedHashMap<>();
        records.forEach(record -> found.put(record.path(), record));
        found.keySet().removeAll(leftOut);
        return found;
    }

    private static Optional<Hash> thumbnailOf(ObjectRecord file) {
        return Optional.ofNullable(file.attributes().thumbnail()).map(CodedContent::hash);
    }

    private static Hash pair(ObjectRecord original, ObjectRecord copy) {
        return Hashes.sha3(Hashes.join(
                original.path(),
                original.fileMetaHash(),
                original.attributesHash(),
                copy.fileMetaHash(),
                copy.attributesHash()));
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
