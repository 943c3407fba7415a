package org.shardproof.client.volume.format;

import java.util.Arrays;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.tree.RawNames;

/** Bytes as a value, in unsigned order. Nobody changes the array once it is wrapped. */
public record Bytes(byte[] array) implements Comparable<Bytes> {
    public static final Bytes EMPTY = new Bytes(new byte[0]);

    /** With {@link RawNames raw bytes} where the text has them. */
    public static Bytes utf8(String text) {
        return new Bytes(RawNames.bytes(text));
    }

    public static Bytes randomKey() {
        return new Bytes(Seal.random(Seal.KEY_BYTES));
    }

    public int length() {
        return array.length;
    }

    public String text() {
        return RawNames.text(array);
    }

    @Override
    public int compareTo(Bytes other) {
        return Arrays.compareUnsigned(array, other.array);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Bytes bytes && Arrays.equals(array, bytes.array);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(array);
    }

    /** Not the bytes themselves, which may be a key. */
    @Override
    public String toString() {
        return array.length + " bytes";
    }
}
