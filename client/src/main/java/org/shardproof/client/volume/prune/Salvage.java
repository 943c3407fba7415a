package org.shardproof.client.volume.prune;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * Stores anew what kept versions need of lost packs: nodes and heads from their twins, and the chunks that can still be read. It
 * gives up nothing. A pack goes only when all that is needed of it lies elsewhere.
 */
final class Salvage {
    private record Needed(BlobRef blob, Address copy, Place place) {}

    private final VolumeReader reader;
    private final Supplier<VolumeWrite> writes;
    private final Set<String> problems;
    private final Map<ObjectId, Boolean> lost = new HashMap<>();
    private final Map<ObjectId, List<Needed>> needed = new HashMap<>();
    private final LiveBlobs live;
    private int epoch;

    /** {@code unreadable} are the packs that a read has found lost, which the ledger may not know yet. */
    Salvage(VolumeReader reader, Supplier<VolumeWrite> writes, Set<ObjectId> unreadable, Set<String> problems) {
        this.reader = reader;
        this.writes = writes;
        this.problems = problems;
        this.live = new LiveBlobs(reader, this::note);
        unreadable.forEach(pack -> lost.put(pack, true));
    }

    void run(int mostCommits) {
        VolumeState state = reader.latest();
        epoch = state.epoch();
        live.markVersionsUpTo(state);
        Set<ObjectId> packs = new TreeSet<>(needed.keySet());
        new UnmovedBlobs(state, reader).packs().stream().filter(this::isLost).forEach(packs::add);
        for (ObjectId pack : packs) {
            if (epoch - state.epoch() < mostCommits) {
                salvage(pack);
            }
        }
    }

    private void note(BlobRef blob, Address copy, Place place) {
        if (isLost(place.pack())) {
            needed.computeIfAbsent(place.pack(), any -> new ArrayList<>()).add(new Needed(blob, copy, place));
        }
    }

    private boolean isLost(ObjectId pack) {
        return lost.computeIfAbsent(
                pack,
                any -> find(pack)
                        .map(object -> SlotStates.hasGap(reader.objects().allocation(), object))
                        .orElse(true));
    }

    private void salvage(ObjectId pack) {
        VolumeState state = reader.latest();
        if (state.epoch() != epoch) {
            throw new StartAgainException("another prune is under way");
        }
        UnmovedBlobs unmoved = new UnmovedBlobs(state, reader);
        Optional<RemotePath> object = find(pack).map(ObjectRecord::path);
        try (VolumeWrite write = writes.get()) {
            write.relyOn(epoch);
            write.blobs().hold();
            Relocations.Edits edits = new Relocations.Edits();
            unmoved.rewriteThoseIn(pack, edits);
            long copied = 0;
            for (Needed one : needed.getOrDefault(pack, List.of())) {
                copied += copy(one, object.isPresent(), write.blobs(), edits)
                        ? one.place().length()
                        : 0;
            }
            if (copied < live.bytesIn(pack)) {
                problems.add("pack " + pack + " has lost data that kept versions need; 'shardproof status' names the"
                        + " files, and a put of each mends it");
            }
            if (copied > 0 || unmoved.bytesIn(pack) > 0 || live.bytesIn(pack) == 0) {
                commit(write, edits, pack, object, copied);
            }
        }
    }

    private void commit(
            VolumeWrite write, Relocations.Edits edits, ObjectId pack, Optional<RemotePath> object, long copied) {
        Published published = write.publish(
                latest -> {
                    live.markVersionsUpTo(latest);
                    // Replacing the latest names writes their head and share pointers anew.
                    List<RemotePath> gone = new ArrayList<>(
                            latest.names().stream().map(VersionName::path).toList());
                    object.filter(path -> live.isComplete() && live.bytesIn(pack) == copied)
                            .ifPresent(gone::add);
                    BlobRef relocations =
                            edits.applyTo(write.blobs(), latest.head().relocations());
                    return new Draft(latest.head().withRelocations(relocations), true, gone);
                },
                tree -> Sweep.requireNoLease(tree, reader.time()));
        problems.addAll(published.problems());
        epoch += published.changed() ? 1 : 0;
    }

    /** The kind keeps a node's two copies in different packs. */
    private boolean copy(Needed one, boolean packIsThere, BlobWriter target, Relocations.Edits edits) {
        BlobRef blob = one.blob();
        boolean hasTwin = blob.copies().size() > 1;
        if (!hasTwin && !packIsThere) {
            return false;
        }
        try {
            ByteBuffer sealed = hasTwin
                    ? reader.blobs().sealed(blob)
                    : ByteBuffer.wrap(reader.blobs().packs().read(one.place()));
            PackItem.Kind ofNode = one.copy().equals(blob.first()) ? PackItem.Kind.NODE : PackItem.Kind.SPARE;
            edits.move(target.add(
                    hasTwin ? ofNode : PackItem.Kind.CHUNK,
                    blob.key(),
                    blob.size(),
                    ByteBuffer.wrap(Blobs.openPayload(blob, sealed)),
                    one.copy()));
            return true;
        } catch (TooFewShardsException e) {
            return false;
        }
    }

    private Optional<ObjectRecord> find(ObjectId pack) {
        return reader.blobs().packs().find(pack);
    }
}
