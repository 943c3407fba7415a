package org.shardproof.client.volume.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Grant;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.SharePointer;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.client.volume.tree.SurvivingNodes;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/**
 * A draft whose head is written, and which is ready to be committed on top of {@code base}.
 *
 * @param names those that publish it; none if nothing has to change
 * @param version the number of the new version, or 0 if it is only a revision
 */
record Revision(VolumeState base, List<VersionName> names, long version, Instant time, List<RemotePath> removed) {
    private record Pair(@Nullable Entry before, @Nullable Entry after) {}

    static Revision of(VolumeState base, Draft wanted, BlobWriter blobs, VolumeReader reader) {
        Head before = base.head();
        LostHead lost = base.lostHead();
        if (lost != null && !lost.allowsWrites()) {
            throw lost.failure();
        }
        Draft draft =
                lost == null ? wanted : new Draft(lost.safe(wanted.head(), blobs), wanted.undoable(), wanted.removed());
        if (lost == null && draft.head().equals(before) && draft.removed().isEmpty()) {
            return new Revision(base, List.of(), 0, Instant.EPOCH, List.of());
        }
        Instant now = reader.time();
        Head head = draft.head()
                .withShares(draft.head().shares().stream()
                        .filter(share -> !share.hasExpired(now))
                        .map(share -> following(
                                share, new Pair(before.root(), draft.head().root()), blobs))
                        .toList());
        VersionRecord record = record(base, draft, now, blobs, blobs.writeTwice(head.encoded()));
        List<VersionName> names = new ArrayList<>(List.of(record.seal(reader.keys())));
        if (!head.shares().isEmpty()) {
            BlobRef pointers = blobs.writeTwice(SharePointer.encodeAll(head));
            names.add(VersionName.sealing(
                    record.number(), record.revision(), true, reader.keys().pointers(), pointers.encoded()));
        }
        return new Revision(base, names, record.number() > base.number() ? record.number() : 0, now, draft.removed());
    }

    private static VersionRecord record(VolumeState base, Draft draft, Instant now, NodeReader nodes, BlobRef head) {
        VersionRecord last =
                requireNonNullElse(base.record(), new VersionRecord(0, 0, now, Changes.NONE, false, 0, 0, head));
        Head before = base.head();
        boolean movesBlobs =
                !draft.removed().isEmpty() || !Objects.equals(draft.head().relocations(), before.relocations());
        int epoch = counted(last.epoch(), movesBlobs);
        int state = counted(
                last.state(),
                !draft.head()
                        .withRoot(before.root())
                        .withRelocations(before.relocations())
                        .equals(before));
        if (base.lostHead() == null && draft.head().root().equals(before.root())) {
            return new VersionRecord(
                    last.number(),
                    last.revision() + 1,
                    last.time(),
                    last.changes(),
                    last.undoable(),
                    epoch,
                    state,
                    head);
        }
        Changes changes = Directories.changes(nodes, before.root(), draft.head().root());
        return new VersionRecord(
                last.number() + 1,
                0,
                now.isAfter(last.time()) ? now : last.time(),
                changes,
                draft.undoable(),
                epoch,
                state,
                head);
    }

    /** It starts over after the highest, which a thief may have set. */
    private static int counted(int count, boolean changed) {
        return (count + (changed ? 1 : 0)) & Integer.MAX_VALUE;
    }

    private static Grant following(Grant share, Pair roots, NodeReader nodes) {
        try {
            return changeAt(share.path(), roots, nodes)
                    .map(change -> share.showing(change.after()))
                    .orElse(share);
        } catch (ShardproofException e) {
            if (!(e instanceof TooFewShardsException) && !Decoder.isMalformed(e)) {
                throw e;
            }
            // A share below a lost directory must not keep that from being removed or replaced.
            return share.showing(Directories.find(
                    new SurvivingNodes(nodes, loss -> {}), requireNonNull(roots.after()), share.path()));
        }
    }

    /** Empty if the two roots have the same at that path. It reads only as far down as they differ. */
    private static Optional<Pair> changeAt(RemotePath path, Pair roots, NodeReader nodes) {
        Bytes name = Directories.nameOf(path);
        Optional<Pair> found = path.isRoot()
                ? Optional.of(roots)
                : changeAt(path.parent(), roots, nodes)
                        .map(parents -> new Pair(
                                Directories.child(nodes, parents.before(), name),
                                Directories.child(nodes, parents.after(), name)));
        return found.filter(pair -> !Objects.equals(pair.before(), pair.after()));
    }
}
