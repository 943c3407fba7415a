package org.shardproof.client.volume.pack;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.client.objects.write.MediaTypes;
import org.shardproof.client.objects.write.ObjectSource;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.PackList;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.RemotePath;

/** A pack in memory. It takes blobs until it is closed, and is then an object to upload. */
public final class Pack implements ObjectSource {
    private static final int FIRST_BYTES = 64 << 10;

    private final ObjectId id;
    private final Instant created;
    private final int capacity;
    private final List<PackItem> items = new ArrayList<>();
    private byte[] blobs;
    private int length;
    private byte[] list = {};
    private byte[] padding = {};
    private long fileBytes;
    private long reported;

    /** {@code buffer} may be empty. It grows as needed, so a small write takes little memory. */
    Pack(ObjectId id, Instant created, int capacity, byte[] buffer) {
        this.id = id;
        this.created = created;
        this.capacity = capacity;
        this.blobs = buffer;
    }

    public ObjectId id() {
        return id;
    }

    public List<PackItem> items() {
        return items;
    }

    /** Stages the pack. {@code done} is told of the files' own bytes that it holds as they go, and of each once. */
    public ObjectChange.Put upload(UploadSession session, WindowSizer windows, LongConsumer done) {
        AtomicLong sent = new AtomicLong();
        return session.upload(this, new byte[0], windows, bytes -> {
                    long share = (long) (fileBytes * Math.min(1, (double) sent.addAndGet(bytes) / size()));
                    if (share > reported) {
                        done.accept(share - reported);
                        reported = share;
                    }
                })
                .change();
    }

    @Override
    public RemotePath remote() {
        return id.under(ObjectNames.PACKS);
    }

    @Override
    public long size() {
        return (long) length + padding.length + list.length;
    }

    @Override
    public Instant modified() {
        return created;
    }

    @Override
    public InputStream open() {
        return new SequenceInputStream(Collections.enumeration(List.of(
                new ByteArrayInputStream(blobs, 0, length),
                new ByteArrayInputStream(padding),
                new ByteArrayInputStream(list))));
    }

    @Override
    public String description() {
        return "pack " + id;
    }

    @Override
    public String mediaType() {
        return MediaTypes.UNKNOWN;
    }

    @Override
    public boolean isOpaque() {
        return true;
    }

    /** A blob that is larger than a pack gets one of its own. */
    boolean hasRoomFor(ByteBuffer payload) {
        return items.isEmpty()
                || (items.size() < PackList.MAX_ITEMS && length + payload.remaining() + Seal.OVERHEAD <= capacity);
    }

    /** {@code origin} is null unless the blob is being moved here. */
    PackItem add(PackItem.Kind kind, Bytes key, int size, ByteBuffer payload, @Nullable Address origin) {
        Place place = new Place(id, length, payload.remaining() + Seal.OVERHEAD);
        if (place.end() > blobs.length) {
            blobs = Arrays.copyOf(
                    blobs, Math.max(place.end(), Math.min(capacity, Math.max(FIRST_BYTES, 4 * place.end()))));
        }
        Seal.seal(key.array(), payload, blobs, length);
        PackItem item =
                new PackItem(kind, key, size, place, requireNonNullElse(origin, new Address(place, items.size())));
        items.add(item);
        length = place.end();
        fileBytes += kind == PackItem.Kind.CHUNK ? size : 0;
        return item;
    }

    /** {@code padded} gives the pack's size from the least that it could have. */
    void close(VolumeKeys keys, LongUnaryOperator padded) {
        list = PackList.seal(items, keys.packKey(id));
        int missing = (int) (padded.applyAsLong(size()) - size());
        // Zeros under a key that is thrown away look like any blob, and come faster than random bytes.
        padding = Arrays.copyOf(Seal.seal(Bytes.randomKey().array(), new byte[missing]), missing);
    }

    ByteBuffer sealed(Place place) {
        return ByteBuffer.wrap(blobs, place.offset(), place.length());
    }

    /** Gives up the blobs, once they are on the blobbers. */
    byte[] takeBuffer() {
        byte[] buffer = blobs;
        blobs = new byte[0];
        return buffer;
    }
}
