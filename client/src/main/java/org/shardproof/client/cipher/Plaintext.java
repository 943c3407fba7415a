package org.shardproof.client.cipher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.ObjectRecord;

/** A stored file or thumbnail as its owner knows it: with the size and the hash of its plaintext. */
public record Plaintext(
        ObjectRecord record, long size, Hash hash, @Nullable FileCipher cipher) {
    /** Whether a local file has exactly this content. */
    public boolean matchesFile(Path local) {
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
