package org.shardproof.client.cipher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.FileHashes;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.ObjectRecord;

/** A stored file or thumbnail as its owner knows it: with the size and the hash of its plaintext. */
public record Plaintext(
        ObjectRecord record,
        long size,
        String hash,
        @Nullable FileCipher cipher) {
    /** Reads from byte {@code from} up to {@code to}. */
    public void read(ObjectReader reader, long from, long to, ObjectReader.Sink sink) throws IOException {
        if (cipher == null) {
            reader.read(record, from, to, sink);
        } else if (from < to) {
            reader.read(
                    record,
                    from / EncryptedSize.PLAIN_BYTES * Limits.BLOCK_BYTES,
                    Math.min(record.actualFileSize(), EncryptedSize.count(to) * Limits.BLOCK_BYTES),
                    cipher.decrypting(record.path(), from, to, sink));
        }
    }

    public boolean areIn(Path local) {
        try {
            return Files.isRegularFile(local)
                    && Files.isReadable(local)
                    && Files.size(local) == size
                    && FileHashes.matches(local, hash);
        } catch (IOException e) {
            throw ShardproofException.io("read " + local, e);
        }
    }
}
