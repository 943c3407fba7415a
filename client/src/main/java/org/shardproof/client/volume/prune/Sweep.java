package org.shardproof.client.volume.prune;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.Room;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.core.ShardproofException;

/**
 * One pass that frees what no kept version needs. It removes dead packs, and rewrites those that are sparse or small. It throws
 * {@link StartAgainException} if a long write or another prune gets in its way, and what it has committed until then stands.
 */
final class Sweep {
    static final String NEEDED_UNDER_NOTICE =
            "packs that kept versions need are under notice, and this prune leaves them;"
                    + " unless that is from your own 'prune --keep', see 'shardproof allocation notices'";

    /** A pack is rewritten once a tenth of it is dead. */
    private static final int SPARSE_SHARE = 10;

    private static final int SMALL_SHARE_OF_PACK = 32;
    private static final int MANY_SMALL_PACKS = 16;
    private static final int LISTS_AT_ONCE = 8;

    /** What an automatic sweep copies at most: this share of the volume, or this many packs. */
    private static final int AUTOMATIC_SHARE = 20;

    private static final int AUTOMATIC_PACKS = 4;

    /** An automatic sweep leaves an interrupted write this long to be resumed. */
    private static final Duration TIME_TO_RESUME = Duration.ofDays(1);

    private final VolumeReader reader;
    private final Supplier<VolumeWrite> writes;
    private final boolean automatic;
    private final Set<String> problems;
    private final LiveBlobs live;
    private final UnmovedBlobs unmoved;
    private final boolean hasRelocations;
    private final boolean isProtected;

    /** The packs that are needed, and that a read has found lost. */
    private final Set<ObjectId> unreadable = new HashSet<>();

    private int epoch;
    private long bytesToCopy = Long.MAX_VALUE;
    private boolean hasVictims;
    private @Nullable SweepStep step;

    /** {@code state} is the latest. {@code problems} is given the packs that had to stay, and the blobbers that missed a commit. The {@code expired} versions need nothing. */
    Sweep(
            VolumeReader reader,
            VolumeState state,
            Supplier<VolumeWrite> writes,
            boolean automatic,
            Set<String> problems,
            Set<Long> expired) {
        this.reader = reader;
        this.writes = writes;
        this.automatic = automatic;
        this.problems = problems;
        this.epoch = state.epoch();
        this.isProtected = reader.isProtected();
        this.hasRelocations = state.head().relocations() != null;
        this.live = isProtected ? new LiveBlobs(reader, new MoveCheck(reader.blobs())) : new LiveBlobs(reader);
        this.unmoved = new UnmovedBlobs(state, reader);
        live.leaveOut(expired);
        live.markVersionsUpTo(state);
        // Otherwise the first step would keep writers waiting while it marks all that they have published meanwhile.
        VolumeState now = reader.latest();
        if (now.epoch() == epoch && now.number() > state.number()) {
            live.markVersionsUpTo(now);
        }
    }

    static void requireNoLease(VerifiedTree tree, Instant now) {
        if (!Catalog.leases(tree, now, false).isEmpty()) {
            throw new StartAgainException(
                    "a long write is under way, and may need any pack; prune again when it has ended");
        }
    }

    /** If a directory is lost, it still salvages what it can, and then throws without having removed anything. */
    void run() {
        boolean missesAnObject = live.isComplete() && freeUnneeded();
        if (missesAnObject
                || !live.isComplete()
                || !unreadable.isEmpty()
                || SlotStates.hasGaps(reader.objects().allocation())) {
            new Salvage(reader, writes, unreadable, problems).run(automatic ? AUTOMATIC_PACKS : Integer.MAX_VALUE);
        }
        live.requireComplete();
    }

    /** Returns whether an object that is needed is gone. */
    private boolean freeUnneeded() {
        List<StoredObject> converted = StoredObject.listAll(reader, ObjectNames.CONVERTED);
        List<StoredObject> packs = StoredObject.listAll(reader, ObjectNames.PACKS);
        Set<ObjectId> missing = new HashSet<>(live.objects());
        missing.addAll(unmoved.packs());
        Stream.concat(converted.stream(), packs.stream()).forEach(object -> missing.remove(object.id()));
        if (automatic) {
            bytesToCopy =
                    Math.max((long) AUTOMATIC_PACKS * BlobWriter.packBytes(), live.totalBytes() / AUTOMATIC_SHARE);
        }
        if (isProtected) {
            // A copy takes room, and its original frees none until its notice is due.
            bytesToCopy = Math.min(
                    bytesToCopy,
                    Math.max(0, Room.freeBesideReserve(reader.objects().allocation()) / 2));
        }
        try {
            withoutWaiting(converted).stream()
                    .filter(file -> live.bytesIn(file.id()) == 0)
                    .forEach(file -> remove(file, List.of()));
            sweepPacks(withoutWaiting(packs));
            commitStep();
            return !missing.isEmpty();
        } finally {
            if (step != null) {
                step.close();
            }
        }
    }

    /** An object under notice is touched again only when that is due, and only if nothing needs it. */
    private List<StoredObject> withoutWaiting(List<StoredObject> objects) {
        if (!isProtected) {
            return objects;
        }
        long now = reader.time().getEpochSecond();
        List<StoredObject> ready = new ArrayList<>();
        for (StoredObject object : objects) {
            Optional<Long> due = reader.objects()
                    .read(tree ->
                            tree.find(object.path()).flatMap(tree::noticeOf).map(tree.protection()::due));
            if (due.isPresent() && neededOf(object) > 0) {
                problems.add(NEEDED_UNDER_NOTICE);
            } else if (due.orElse(now) <= now) {
                ready.add(object);
            }
        }
        return ready;
    }

    private void sweepPacks(List<StoredObject> packs) {
        boolean manySmall = packs.stream()
                        .filter(pack -> isSmall(pack) && neededOf(pack) > 0)
                        .count()
                >= MANY_SMALL_PACKS;
        Instant resumable = automatic ? reader.time().minus(TIME_TO_RESUME) : Instant.MAX;
        // The emptiest first. The small ones with the latest head go last, since any other change makes that dead.
        List<StoredObject> candidates = packs.stream()
                .filter(pack -> isCandidate(pack, resumable))
                .sorted(Comparator.<StoredObject, Boolean>comparing(this::holdsHead)
                        .thenComparingDouble(pack -> (double) neededOf(pack) / pack.size()))
                .toList();
        for (int at = 0; at < candidates.size(); at += LISTS_AT_ONCE) {
            List<StoredObject> some = candidates.subList(at, Math.min(candidates.size(), at + LISTS_AT_ONCE));
            Parallel.Results<StoredObject, List<PackItem>> lists =
                    reader.clients().parallel().each(some, this::itemsOf);
            for (StoredObject pack : some) {
                List<PackItem> items = lists.values().getOrDefault(pack, List.of());
                ShardproofException failure = lists.failures().get(pack);
                long listed =
                        items.stream().mapToLong(item -> item.place().length()).sum();
                if (failure != null && (live.bytesIn(pack.id()) > 0 || (isProtected && !isLoss(failure)))) {
                    noteUnreadable(pack, failure);
                } else if (failure != null || isWorthRemoving(pack, listed, manySmall)) {
                    remove(pack, items);
                }
            }
        }
    }

    private boolean isWorthRemoving(StoredObject pack, long listedBytes, boolean manySmall) {
        return isSparse(neededOf(pack), listedBytes)
                || (isSmall(pack) && manySmall)
                || (holdsHead(pack) && hasVictims && !isProtected);
    }

    /** A wholly dead pack that was made after {@code resumable} may be an interrupted write's. */
    private boolean isCandidate(StoredObject pack, Instant resumable) {
        return isSmall(pack)
                || (isSparse(neededOf(pack), pack.size())
                        && (neededOf(pack) > 0 || pack.created().isBefore(resumable)));
    }

    /** A dead pack's list is needed only to forget the blobs that were moved into it, and to check a protected volume's moves. */
    private List<PackItem> itemsOf(StoredObject pack) {
        return neededOf(pack) == 0 && !hasRelocations && !isProtected
                ? List.of()
                : reader.blobs().packs().items(pack.id(), reader.keys());
    }

    private void remove(StoredObject object, List<PackItem> items) {
        if (live.bytesIn(object.id()) > bytesToCopy) {
            return;
        }
        if (step != null && !step.hasRoomFor(object)) {
            commitStep();
        }
        // It was dead when it was chosen, and a version that an earlier step has marked needs it.
        if (items.isEmpty() && live.bytesIn(object.id()) > 0) {
            return;
        }
        if (step == null) {
            VolumeWrite write = writes.get();
            write.relyOn(epoch);
            step = new SweepStep(write, live);
        }
        try {
            step.add(object, items, unmoved);
            bytesToCopy -= live.bytesIn(object.id());
            hasVictims = true;
        } catch (TooFewShardsException e) {
            noteUnreadable(object, e);
        }
    }

    private void noteUnreadable(StoredObject pack, ShardproofException failure) {
        requireNoOtherPrune();
        if (isLoss(failure)) {
            unreadable.add(pack.id());
        } else {
            problems.add("a pack that cannot be read was left as it is: " + failure.getMessage());
        }
    }

    private static boolean isLoss(ShardproofException failure) {
        return failure instanceof TooFewShardsException shards && shards.isLoss();
    }

    private void commitStep() {
        try (SweepStep full = step) {
            step = null;
            if (full != null) {
                Published published = full.commit(this::catchUp, tree -> requireNoLease(tree, reader.time()));
                problems.addAll(published.problems());
                epoch += published.changed() ? 1 : 0;
            }
        }
        // It also learns where the blobs lie that this step has moved.
        requireNoOtherPrune();
    }

    private void requireNoOtherPrune() {
        if (reader.latest().epoch() != epoch) {
            throw new StartAgainException("another prune is under way");
        }
    }

    private void catchUp(VolumeState latest) {
        live.markVersionsUpTo(latest);
        live.requireComplete();
    }

    private long neededOf(StoredObject pack) {
        return live.bytesIn(pack.id()) + unmoved.bytesIn(pack.id());
    }

    private boolean holdsHead(StoredObject pack) {
        return isSmall(pack) && unmoved.bytesIn(pack.id()) > 0;
    }

    private static boolean isSparse(long needed, long bytes) {
        return (bytes - needed) * SPARSE_SHARE >= bytes;
    }

    private static boolean isSmall(StoredObject pack) {
        return pack.size() < BlobWriter.packBytes() / SMALL_SHARE_OF_PACK;
    }
}
