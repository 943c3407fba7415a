package org.shardproof.client.cipher;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.RemotePath;

/** One pass over one file, which yields the bytes to store. On a plain allocation they are the file's own. */
public final class FileEncryption {
    public static final FileEncryption NONE = new FileEncryption(null, RemotePath.NONE, new byte[0]);

    private final @Nullable Keyring keyring;
    private final RemotePath path;
    private final byte[] fileKey;
    private final MessageDigest fileDigest = Hashes.newSha256();
    private byte[] thumbnailHash = {};

    private FileEncryption(@Nullable Keyring keyring, RemotePath path, byte[] fileKey) {
        this.keyring = keyring;
        this.path = path;
        this.fileKey = fileKey;
    }

    /** The file's key is the same at each try, so that a put can resume with no record of the try before. */
    public static FileEncryption of(
            Wallet owner, AllocationId allocationId, RemotePath path, long size, Instant modified) {
        return new FileEncryption(
                Keyring.ofOwner(owner, allocationId),
                path,
                owner.secretFor(Hashes.join("shardproof-file-1", allocationId, size, modified, path)));
    }

    public long storedSize(long size) {
        return keyring == null ? size : EncryptedSize.storedSize(size);
    }

    public InputStream file(InputStream plain, long size) {
        return keyring == null ? plain : new FileCipher(fileKey, "file", size).encrypting(plain, fileDigest);
    }

    public byte[] thumbnail(byte[] image) throws IOException {
        if (keyring == null || image.length == 0) {
            return image;
        }
        MessageDigest digest = Hashes.newSha256();
        byte[] stored = new FileCipher(fileKey, "thumbnail", image.length)
                .encrypting(new ByteArrayInputStream(image), digest)
                .readAllBytes();
        thumbnailHash = digest.digest();
        return stored;
    }

    /** For the file's record, once all of it has been read. */
    public String wrappedKey() {
        return keyring == null
                ? ""
                : keyring.wrap(
                        path,
                        ByteBuffer.allocate(2 * Hashes.BYTES + thumbnailHash.length)
                                .put(fileKey)
                                .put(fileDigest.digest())
                                .put(thumbnailHash)
                                .array());
    }
}
