package org.shardproof.client.volume.format;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;

/** The 16 bytes that name a pack, or a file that version 0.1.0 stored. Its first three hex digits give its directories. */
public record ObjectId(long high, long low) implements Comparable<ObjectId> {
    private static final int LEVELS = 3;
    private static final long DIRECTORY_BITS = -1L << (Long.SIZE - 4 * LEVELS);

    public static ObjectId random() {
        return of(Seal.random(2 * Long.BYTES));
    }

    /** From the first 16 bytes. */
    public static ObjectId of(byte[] bytes) {
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        return new ObjectId(buffer.getLong(), buffer.getLong());
    }

    /** Empty if the object's name is no id. */
    public static Optional<ObjectId> nameOf(RemotePath object) {
        return Optional.of(object.name()).filter(name -> Hashes.isHex(name, 32)).map(name -> of(Hashes.unhex(name)));
    }

    public static ObjectId decode(Decoder in) {
        return new ObjectId(in.i64(), in.i64());
    }

    public void encode(Encoder out) {
        out.i64(high).i64(low);
    }

    /** An id like this one, in the other's directory. */
    public ObjectId beside(ObjectId other) {
        return new ObjectId((other.high & DIRECTORY_BITS) | (high & ~DIRECTORY_BITS), low);
    }

    public RemotePath under(RemotePath top) {
        String hex = toString();
        RemotePath directory = top;
        for (int level = 0; level < LEVELS; level++) {
            directory = directory.child(hex.substring(level, level + 1));
        }
        return directory.child(hex);
    }

    @Override
    public int compareTo(ObjectId other) {
        return high == other.high ? Long.compareUnsigned(low, other.low) : Long.compareUnsigned(high, other.high);
    }

    @Override
    public String toString() {
        return HexFormat.of().toHexDigits(high) + HexFormat.of().toHexDigits(low);
    }
}
