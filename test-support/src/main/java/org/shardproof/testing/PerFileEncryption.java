package org.shardproof.testing;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.RemotePath;

/** Encrypts a file as version 0.1.0 did, which the product only reads. {@code thumbnail} is empty if there is none. */
public record PerFileEncryption(byte[] stored, byte[] thumbnail, String wrappedKey) {
    public static PerFileEncryption of(
            Wallet owner, AllocationId allocation, RemotePath path, Instant modified, byte[] plain, byte[] image) {
        byte[] fileKey = owner.secretFor(Hashes.join("shardproof-file-1", allocation, plain.length, modified, path));
        ByteArrayOutputStream secrets = new ByteArrayOutputStream();
        secrets.writeBytes(fileKey);
        secrets.writeBytes(Hashes.sha256(plain));
        secrets.writeBytes(image.length == 0 ? image : Hashes.sha256(image));
        try {
            Cipher wrap = Cipher.getInstance("AES/KW/NoPadding");
            wrap.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(Hashes.deriveKey(pathKey(owner, allocation, path), "wrap"), "AES"));
            return new PerFileEncryption(
                    encrypt(fileKey, "file", plain),
                    image.length == 0 ? image : encrypt(fileKey, "thumbnail", image),
                    "1." + Base64.getUrlEncoder().withoutPadding().encodeToString(wrap.doFinal(secrets.toByteArray())));
        } catch (GeneralSecurityException | CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** In hex, it is what followed the dot in a ticket for that path. */
    public static byte[] pathKey(Wallet owner, AllocationId allocation, RemotePath path) {
        return path.isRoot()
                ? owner.secretFor("shardproof-paths-1:" + allocation)
                : Hashes.deriveKey(pathKey(owner, allocation, path.parent()), "/" + path.name());
    }

    private static byte[] encrypt(byte[] fileKey, String part, byte[] plain)
            throws GeneralSecurityException, CloneNotSupportedException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(Hashes.deriveKey(fileKey, part + ":nonce"), "HmacSHA256"));
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        MessageDigest soFar = Hashes.newSha256();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        long chunks = EncryptedSize.count(plain.length);
        for (int index = 0; index < chunks; index++) {
            int from = index * EncryptedSize.PLAIN_BYTES;
            int length = Math.min(EncryptedSize.PLAIN_BYTES, plain.length - from);
            byte[] position = ByteBuffer.allocate(Long.BYTES + 1)
                    .putLong(index)
                    .put((byte) (index == chunks - 1 ? 1 : 0))
                    .array();
            soFar.update(plain, from, length);
            mac.update(position);
            byte[] nonce =
                    Arrays.copyOf(mac.doFinal(((MessageDigest) soFar.clone()).digest()), EncryptedSize.NONCE_BYTES);
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(Hashes.deriveKey(fileKey, part + ":data"), "AES"),
                    new GCMParameterSpec(128, nonce));
            cipher.updateAAD(position);
            out.writeBytes(nonce);
            out.writeBytes(cipher.doFinal(plain, from, length));
        }
        return out.toByteArray();
    }
}
