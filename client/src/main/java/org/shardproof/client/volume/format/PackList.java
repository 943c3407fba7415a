package org.shardproof.client.volume.format;

import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;

/** The end of a pack: the sealed list of its blobs, and then a sealed footer that gives the list's length. */
public final class PackList {
    public static final int FOOTER_BYTES = Byte.BYTES + Integer.BYTES + Seal.OVERHEAD;

    /** Ordinals have 16 bits, and a list is read whole. */
    public static final int MAX_ITEMS = 1 << 15;

    private static final int FORMAT = 1;

    private record Listed(
            PackItem.Kind kind,
            Bytes key,
            int size,
            int length,
            @Nullable Address origin) {}

    private PackList() {}

    public static byte[] seal(List<PackItem> items, byte[] packKey) {
        Bytes plain = new Encoder()
                .list(
                        items,
                        (item, out) -> out.u8(item.kind().code())
                                .raw(item.key())
                                .u32(item.size())
                                .u32(item.place().length())
                                .optional(item.isMoved() ? item.origin() : null, Address::encode))
                .finish();
        byte[] list = Seal.seal(packKey, plain.array());
        byte[] footer = Seal.seal(
                packKey, new Encoder().u8(FORMAT).u32(list.length).finish().array());
        return ByteBuffer.allocate(list.length + footer.length)
                .put(list)
                .put(footer)
                .array();
    }

    /** The length of the sealed list that lies before this footer. */
    public static int listBytes(byte[] footer, byte[] packKey) {
        return Decoder.whole(new Bytes(Seal.open(packKey, footer)), in -> {
            in.format(FORMAT);
            return in.u32();
        });
    }

    /** From the list's plaintext. Blobs lie one after another from the pack's start. */
    public static List<PackItem> decode(ObjectId pack, Bytes plain) {
        List<Listed> listed = Decoder.whole(
                plain,
                in -> in.list(item -> new Listed(
                        PackItem.Kind.of(item.u8()),
                        item.raw(Seal.KEY_BYTES),
                        item.u32(),
                        item.u32(),
                        item.optional(Address::decode))));
        Decoder.expect(listed.size() <= MAX_ITEMS, "a pack lists too many blobs");
        List<PackItem> items = new ArrayList<>();
        int offset = 0;
        for (Listed item : listed) {
            Place place = new Place(pack, offset, item.length());
            Address origin = requireNonNullElse(item.origin(), new Address(place, items.size()));
            items.add(new PackItem(item.kind(), item.key(), item.size(), place, origin));
            offset = place.end();
        }
        return items;
    }
}
