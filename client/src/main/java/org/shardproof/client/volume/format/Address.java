package org.shardproof.client.volume.format;

/** Where a blob was first stored, and its number in that pack. It names this copy for good, also once pruning has moved it. */
public record Address(Place place, int ordinal) {
    public static final int BYTES = 26;

    public static Address decode(Decoder in) {
        ObjectId pack = ObjectId.decode(in);
        int ordinal = in.u16();
        return new Address(new Place(pack, in.u32(), in.u32()), ordinal);
    }

    public void encode(Encoder out) {
        place.pack().encode(out);
        out.u16(ordinal).u32(place.offset()).u32(place.length());
    }

    public ObjectId pack() {
        return place.pack();
    }
}
