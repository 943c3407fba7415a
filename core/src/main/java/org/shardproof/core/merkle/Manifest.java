package org.shardproof.core.merkle;

import java.security.MessageDigest;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

/** A shard's list of piece hashes, in order. Only its hash, the integrity root, is kept in memory. */
public final class Manifest {
    private final MessageDigest digest = Hashes.newSha256();

    public void add(byte[] pieceHash) {
        digest.update(pieceHash);
    }

    /** Ends the manifest. */
    public Hash integrityRoot() {
        return Hash.of(digest.digest());
    }
}
