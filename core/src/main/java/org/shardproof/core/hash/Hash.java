package org.shardproof.core.hash;

import static java.util.Objects.requireNonNull;

import org.shardproof.core.TextValue;

/** A 256-bit hash, such as a Merkle root, a path's lookup hash or the digest that a signature covers. */
public record Hash(String hex) implements TextValue, Comparable<Hash> {
    public static final Hash NONE = new Hash("");

    public Hash {
        requireNonNull(hex);
    }

    public static Hash of(byte[] bytes) {
        return new Hash(Hashes.hex(bytes));
    }

    public byte[] bytes() {
        return Hashes.unhex(hex);
    }

    /** Whether it has the one spelling of a hash: 64 lower-case hex digits. */
    public boolean isWellFormed() {
        return Hashes.isHash(hex);
    }

    @Override
    public int compareTo(Hash other) {
        return hex.compareTo(other.hex);
    }

    @Override
    public String toString() {
        return hex;
    }
}
