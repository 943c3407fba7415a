package org.shardproof.client.volume.format;

import java.nio.ByteBuffer;

/** A chunk, and where in its file it belongs. What no extent covers is zeros. */
public record Extent(long offset, BlobRef chunk) {
    public Extent {
        Decoder.expect(offset <= Long.MAX_VALUE - chunk.size(), "a chunk's offset is out of range");
    }

    public static Bytes key(long offset) {
        return new Bytes(ByteBuffer.allocate(Long.BYTES).putLong(offset).array());
    }

    /** From the tree of a large file. */
    public static Extent of(Node.Item item) {
        return new Extent(Decoder.whole(item.key(), Decoder::u64), BlobRef.decode(item.value()));
    }

    static Extent decode(Decoder in) {
        return new Extent(in.u64(), BlobRef.decode(in));
    }

    void encode(Encoder out) {
        chunk.encode(out.i64(offset));
    }

    public long end() {
        return offset + chunk.size();
    }
}
