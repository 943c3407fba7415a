package org.shardproof.client.volume.format;

import org.shardproof.client.cipher.Seal;

/** The bytes of a pack that one sealed blob takes. */
public record Place(ObjectId pack, int offset, int length) {
    public Place {
        Decoder.expect(
                length >= Seal.OVERHEAD
                        && length <= Blobs.MAX_BYTES + Seal.OVERHEAD
                        && offset <= Integer.MAX_VALUE - length,
                "a place in a pack is out of range");
    }

    public int end() {
        return offset + length;
    }
}
