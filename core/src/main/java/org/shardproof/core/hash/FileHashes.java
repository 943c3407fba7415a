package org.shardproof.core.hash;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The hash of a whole file. Ours is SHA-256; one of 32 digits is Züs's MD5. */
public final class FileHashes {
    private static final int MD5_DIGITS = 32;

    private FileHashes() {}

    public static boolean isWellFormed(Hash hash) {
        return hash.isWellFormed() || Hashes.isHex(hash.hex(), MD5_DIGITS);
    }

    public static MessageDigest digestLike(Hash hash) {
        try {
            return hash.hex().length() == MD5_DIGITS ? MessageDigest.getInstance("MD5") : Hashes.newSha256();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has MD5", e);
        }
    }

    /** Reads the stream to its end, and gives a hash of the same kind as {@code like}. */
    public static Hash of(InputStream in, Hash like) throws IOException {
        MessageDigest digest = digestLike(like);
        in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
        return Hash.of(digest.digest());
    }

    public static boolean matches(Path file, Hash hash) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return of(in, hash).equals(hash);
        }
    }

    /** Whether a regular file is there that can be read, and has exactly that content. */
    public static boolean matches(Path file, long size, Hash hash) {
        try {
            return Files.isRegularFile(file) && Files.size(file) == size && matches(file, hash);
        } catch (IOException e) {
            return false;
        }
    }
}
