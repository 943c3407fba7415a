package org.shardproof.client.cipher;

import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.ObjectRecord;

/** A stored file or thumbnail as its owner knows it: with the size and the hash of its plaintext. */
public record Plaintext(
        ObjectRecord record, long size, Hash hash, @Nullable FileCipher cipher) {
    public static Plaintext encrypted(ObjectRecord record, byte[] fileKey, boolean thumbnail, Hash hash) {
        long size = EncryptedSize.plainSize(record.actualFileSize());
        return new Plaintext(record, size, hash, new FileCipher(fileKey, thumbnail ? "thumbnail" : "file", size));
    }
}
