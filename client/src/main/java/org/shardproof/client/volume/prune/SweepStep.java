package org.shardproof.client.volume.prune;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.pack.BlobBatch;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.Room;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** One commit of a sweep. It adds a pack with the live blobs of some others, says where they went, and removes those, all at once. */
final class SweepStep implements AutoCloseable {
    private static final int MOST_OBJECTS = 200;
    private static final int FETCH_BYTES = 4 << 20;

    /** {@code liveBytes} is how much of it was needed when that was copied. */
    private record Victim(StoredObject object, long liveBytes, Relocations.Edits edits) {}

    private final VolumeWrite write;
    private final LiveBlobs live;
    private final BlobReader stored;
    private final List<Victim> victims = new ArrayList<>();
    private long copiedBytes;

    SweepStep(VolumeWrite write, LiveBlobs live) {
        this.write = write;
        this.live = live;
        this.stored = write.reader().blobs();
        write.blobs().hold();
    }

    /** In a full allocation, the packs that need no copying go first, and make room for the rest. */
    boolean hasRoomFor(StoredObject object) {
        long most = Math.min(
                BlobWriter.packBytes(), Room.free(write.reader().objects().allocation()) / 2);
        return victims.isEmpty()
                || (victims.size() < MOST_OBJECTS && copiedBytes + live.bytesIn(object.id()) <= Math.max(0, most));
    }

    /** Copies what is live of the object's items. It throws if one cannot be read, and the object then stays. */
    void add(StoredObject object, List<PackItem> items, UnmovedBlobs unmoved) {
        Relocations.Edits edits = new Relocations.Edits();
        unmoved.rewriteThoseIn(object.id(), edits);
        List<PackItem> group = new ArrayList<>();
        VolumeReader reader = write.reader();
        boolean isProtected = reader.isProtected();
        // Until it goes, a version that is rescued must still find its blobs there.
        boolean goesNow = !isProtected
                || reader.objects()
                        .read(tree -> tree.find(object.path()).flatMap(tree::noticeOf))
                        .isPresent();
        long bytes = 0;
        for (PackItem item : items) {
            // Otherwise it has been mended, and this copy is no longer the one that is read.
            boolean inUse = stored.place(item.ref(), item.origin()).equals(item.place());
            if (inUse && live.has(item.origin())) {
                group.add(item);
                bytes += item.place().length();
                if (item.place().end() - group.get(0).place().offset() >= FETCH_BYTES) {
                    copy(group, edits);
                }
            } else if (inUse && item.isMoved() && goesNow) {
                edits.forget(item.origin());
            } else if (isProtected && !inUse && live.has(item.origin())) {
                new MoveCheck(stored).requireSame(item.ref(), item.place(), stored.place(item.ref(), item.origin()));
            }
        }
        copy(group, edits);
        ShardproofException.require(
                bytes == live.bytesIn(object.id()),
                ErrorCode.CORRUPT_DATA,
                "pack " + object.id() + " does not list all that is needed of it");
        copiedBytes += bytes;
        victims.add(new Victim(object, bytes, edits));
    }

    /** {@code catchUp} marks what the versions since need. An object of which they need more is left for another sweep. */
    Published commit(Consumer<VolumeState> catchUp, Consumer<VerifiedTree> precondition) {
        if (victims.isEmpty()) {
            return Published.NOTHING;
        }
        return write.publish(
                latest -> {
                    catchUp.accept(latest);
                    return draft(latest);
                },
                precondition);
    }

    @Override
    public void close() {
        write.close();
    }

    private Draft draft(VolumeState latest) {
        Relocations.Edits edits = new Relocations.Edits();
        List<RemotePath> gone = new ArrayList<>();
        for (Victim victim : victims) {
            if (victim.liveBytes() == live.bytesIn(victim.object().id())) {
                edits.addAll(victim.edits());
                gone.add(victim.object().path());
            }
        }
        if (!gone.isEmpty()) {
            latest.names().forEach(replaced -> gone.add(replaced.path()));
        }
        return new Draft(
                latest.head()
                        .withRelocations(
                                edits.applyTo(write.blobs(), latest.head().relocations())),
                true,
                gone);
    }

    /** Each is sealed anew, or nodes could find its bounds by comparing the two packs. */
    private void copy(List<PackItem> items, Relocations.Edits edits) {
        BlobBatch batch =
                new BlobBatch(stored, items.stream().map(PackItem::ref).toList(), new byte[0]);
        for (PackItem item : items) {
            ByteBuffer payload = ByteBuffer.wrap(Blobs.openPayload(item.ref(), batch.sealed(item.ref())));
            edits.move(write.blobs().add(item.kind(), item.key(), item.size(), payload, item.origin()));
        }
        items.clear();
    }
}
