package org.shardproof.client.volume.format;

import java.util.List;
import org.shardproof.client.cipher.Seal;

/** All that it takes to read a blob: its key, its size before compression, and the address of each copy. */
public record BlobRef(Bytes key, int size, List<Address> copies) {
    public BlobRef {
        Decoder.expect(size > 0 && size <= Blobs.MAX_BYTES, "a blob's size is out of range");
        Decoder.expect(copies.size() == 1 || copies.size() == 2, "a blob has one copy or two");
    }

    public static BlobRef decode(Decoder in) {
        return new BlobRef(in.raw(Seal.KEY_BYTES), in.u32(), in.list(Address::decode));
    }

    public static BlobRef decode(Bytes bytes) {
        return Decoder.whole(bytes, BlobRef::decode);
    }

    public void encode(Encoder out) {
        out.raw(key).u32(size).list(copies, Address::encode);
    }

    public Bytes encoded() {
        Encoder out = new Encoder();
        encode(out);
        return out.finish();
    }

    public Address first() {
        return copies.get(0);
    }
}
