package org.shardproof.core.crypto;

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

    public static boolean isWellFormed(String hash) {
        return Hashes.isHash(hash) || Hashes.isHex(hash, MD5_DIGITS);
    }

    public static MessageDigest digestLike(String hash) {
        try {
            return hash.length() == MD5_DIGITS ? MessageDigest.getInstance("MD5") : Hashes.newSha256();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has MD5", e);
        }
    }

    public static boolean matches(Path file, String hash) throws IOException {
        MessageDigest digest = digestLike(hash);
        try (InputStream in = Files.newInputStream(file)) {
            in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
        }
        return Hashes.hex(digest.digest()).equals(hash);
    }
}
