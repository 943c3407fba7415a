package org.shardproof.client.volume.store;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.client.volume.content.ContentWriter;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.index.ChunkIndex;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.pack.Pack;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.RemotePath;

/**
 * One write to a volume. It stores packs in as many commits as it takes, and then publishes its version in one. If another
 * writer came first, its edit is applied to that one's version, and no data is sent again.
 */
public final class VolumeWrite implements AutoCloseable {
    /** More than this is uploaded before the lock is taken, at the price of two more small packs if another writer comes first. */
    private static final int BYTES_UNDER_LOCK = 1 << 20;

    private static final int NO_EPOCH = -1;

    private final VolumeReader reader;
    private final Committer committer;
    private final LongConsumer done;
    private final WindowSizer windows;
    private final Lease lease;
    private final PackUploader uploader;
    private final BlobWriter blobs;
    private final ContentWriter contents;
    private volatile int epoch = NO_EPOCH;
    private volatile boolean overtaken;
    private boolean freeing;
    private Runnable onClose = () -> {};
    private @Nullable Revision revision;

    /** A {@code patient} write leaves no slow blobber behind. {@code done} is told of files' bytes as they are dealt with. */
    public VolumeWrite(VolumeReader reader, Committer committer, ChunkIndex index, boolean patient, LongConsumer done) {
        Allocation allocation = reader.objects().allocation();
        this.reader = reader;
        this.committer = committer;
        this.done = done;
        this.blobs = new BlobWriter(reader.blobs(), reader.keys(), this::closed);
        this.contents = new ContentWriter(reader.blobs(), blobs, reader.keys(), index, done);
        this.lease = new Lease(committer, reader::time, this::noteEpoch);
        this.windows = new WindowSizer(
                allocation.layout(), allocation.hasPrimary(), reader.clients().clock());
        this.uploader = new PackUploader(committer, lease, patient, this::upload);
    }

    public VolumeReader reader() {
        return reader;
    }

    public BlobWriter blobs() {
        return blobs;
    }

    /** Call {@link #base} first, since it reuses chunks that the volume has. */
    public ContentWriter contents() {
        return contents;
    }

    /** Keeps prunes away from the start, for a write that could not be made again. */
    public void holdLease() {
        lease.hold();
        reader.latest();
    }

    /** For a prune's own write, whose lease would keep that prune waiting. */
    public void takeNoLease() {
        lease.stopRenewing();
    }

    /** Waits for the lock, and holds it until the write is closed. */
    public void takeTurn(Lock turn) {
        turn.lock();
        onClose = turn::unlock;
    }

    /** The state to work from. The write relies on all that is stored now, and starts again if a prune takes any of it away. */
    public VolumeState base() {
        VolumeState state = reader.current();
        relyOn(epoch == NO_EPOCH ? state.epoch() : epoch);
        Optional.ofNullable(state.record())
                .ifPresent(last -> blobs.continueBeside(last.head().first().pack()));
        return state;
    }

    public void relyOn(int storedEpoch) {
        epoch = storedEpoch;
    }

    /** For a write that leads to more room, which a full allocation still takes. */
    public void useReserve() {
        freeing = true;
    }

    /** Throws if the write is known to be in vain already. A long one calls it as it goes. */
    public void checkNotOvertaken() {
        if (overtaken) {
            throw new StartAgainException("the volume was pruned during the write; try again");
        }
    }

    /** After a failed read: throws if a prune is the likely cause. */
    public void checkNotPruned() {
        noteEpoch(reader.latest().epoch());
        checkNotOvertaken();
    }

    /** Publishes what {@code edit} makes of the latest root, if that is anything new. It may be called several times. */
    public Published publishRoot(UnaryOperator<Entry> edit) {
        return publish(latest -> Draft.of(latest.head()
                .withRoot(edit.apply(latest.root()))
                .withRelocations(contents.mended().applyTo(blobs, latest.head().relocations()))));
    }

    public Published publish(Function<VolumeState, Draft> edit) {
        return publish(edit, tree -> {});
    }

    /** {@code precondition} is given the tree under the lock, and may throw. */
    public Published publish(Function<VolumeState, Draft> edit, Consumer<VerifiedTree> precondition) {
        WriteResult checkpoints = uploader.finish();
        blobs.hold();
        Consumer<Staging> early = staging -> {
            uploadEarly(staging, edit);
            // No sooner, since on a slow line the last packs outlast a lease.
            lease.stopRenewing();
        };
        WriteResult last = committer.run(early, (staging, tree) -> {
            precondition.accept(tree);
            Revision next = revise(reader.at(tree), edit);
            if (next.names().isEmpty()) {
                staging.abandon();
            } else {
                stage(next, staging, tree);
            }
        });
        if (last.commits() == 0) {
            return Published.NOTHING;
        }
        lease.released();
        blobs.closeAll().forEach(reader.blobs().packs()::remember);
        return new Published(
                true, requireNonNull(revision).version(), checkpoints.plus(last).problems());
    }

    @Override
    public void close() {
        try (windows;
                lease;
                uploader) {
            contents.saveIndex();
        } finally {
            onClose.run();
        }
    }

    private void uploadEarly(Staging staging, Function<VolumeState, Draft> edit) {
        if (blobs.bytesInMemory() > BYTES_UNDER_LOCK
                && !revise(reader.latest(), edit).names().isEmpty()) {
            List<Pack> packs = blobs.closeAll();
            // Otherwise blobbers would refuse them, unless the removals that make room are staged first.
            if (blobs.bytesInMemory() <= Room.free(reader.objects().allocation())) {
                staging.upload(packs, windows, done);
            }
        }
    }

    private Revision revise(VolumeState latest, Function<VolumeState, Draft> edit) {
        noteEpoch(latest.epoch());
        checkNotOvertaken();
        if (revision == null || !revision.base().names().equals(latest.names())) {
            revision = Revision.of(latest, edit.apply(latest), blobs, reader);
        }
        return revision;
    }

    private void stage(Revision next, Staging staging, VerifiedTree tree) {
        List<Pack> packs = blobs.closeAll();
        // A protected version's first name stays for as long as the version does, and a later prune comes to the
        // others.
        boolean keepsNames = tree.protection().isOn();
        Removal removal = Removal.of(
                tree,
                next.removed().stream()
                        .filter(path -> !keepsNames || !path.isBelow(ObjectNames.VERSIONS))
                        .toList(),
                reader.clients());
        if (removal.now().isEmpty()) {
            Room.check(
                    tree.allocation(),
                    blobs.bytesInMemory(),
                    freeing || !next.removed().isEmpty());
        }
        List<RemotePath> added = Stream.concat(
                        packs.stream().map(Pack::remote), next.names().stream().map(VersionName::path))
                .toList();
        staging.remove(Catalog.withEmptiedDirectories(tree, removal.now(), added));
        lease.release(staging, tree);
        staging.upload(packs, windows, done);
        if (next.base().record() == null) {
            // The time of the last prune, from which the next is due.
            staging.stage(
                    new ObjectChange.Mkdir(ObjectNames.VERSIONS, next.time().toString()));
        }
        long date = staging.giveNotice(tree, removal.toNotice(), reader.clients());
        next.names()
                .forEach(name ->
                        staging.stage(new ObjectChange.Mkdir(name.datedAt(date).path(), "")));
    }

    private void closed(Pack pack, boolean held) {
        contents.closed(pack);
        if (!held) {
            checkNotOvertaken();
            uploader.send(pack);
        }
    }

    private ObjectChange.Put upload(UploadSession session, Pack pack) {
        ObjectChange.Put put = pack.upload(session, windows, done);
        blobs.recycle(pack);
        return put;
    }

    private void noteEpoch(VerifiedTree tree) {
        Catalog.heads(Catalog.latest(tree))
                .forEach(name ->
                        noteEpoch(VersionRecord.open(name, reader.keys()).epoch()));
    }

    /** Under a lease, another epoch means only that a writer has mended chunks, which takes nothing away. */
    private void noteEpoch(int latest) {
        if (epoch == NO_EPOCH || latest <= epoch) {
            return;
        }
        if (lease.isInForce()) {
            epoch = latest;
        } else {
            overtaken = true;
        }
    }
}
