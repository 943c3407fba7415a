package org.shardproof.client.cipher;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** AES-256-GCM with a random nonce, which is all the encryption that a volume uses: 12 bytes of nonce, the ciphertext, and 16 of tag. */
public final class Seal {
    public static final int KEY_BYTES = 32;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BYTES = 16;
    public static final int OVERHEAD = NONCE_BYTES + TAG_BYTES;

    private static final SecureRandom RANDOM = new SecureRandom();

    /** Making one costs more than sealing a small file. */
    private static final ThreadLocal<Cipher> CIPHERS = ThreadLocal.withInitial(Seal::newCipher);

    private Seal() {}

    public static byte[] random(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    public static byte[] seal(byte[] key, byte[] plain) {
        byte[] sealed = new byte[plain.length + OVERHEAD];
        seal(key, ByteBuffer.wrap(plain), sealed, 0);
        return sealed;
    }

    /** Writes {@link #OVERHEAD} more bytes than {@code plain} has left, and does not move that. */
    public static void seal(byte[] key, ByteBuffer plain, byte[] into, int at) {
        System.arraycopy(random(NONCE_BYTES), 0, into, at, NONCE_BYTES);
        try {
            cipher(Cipher.ENCRYPT_MODE, key, into, at)
                    .doFinal(
                            plain.array(),
                            plain.arrayOffset() + plain.position(),
                            plain.remaining(),
                            into,
                            at + NONCE_BYTES);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot encrypt", e);
        }
    }

    public static byte[] open(byte[] key, byte[] sealed) {
        byte[] plain = new byte[Math.max(0, sealed.length - OVERHEAD)];
        open(key, ByteBuffer.wrap(sealed), plain);
        return plain;
    }

    /** Throws {@code CORRUPT_DATA} unless it was sealed with that key. */
    public static void open(byte[] key, ByteBuffer sealed, byte[] into) {
        if (sealed.remaining() < OVERHEAD) {
            throw altered(null);
        }
        int start = sealed.arrayOffset() + sealed.position();
        try {
            cipher(Cipher.DECRYPT_MODE, key, sealed.array(), start)
                    .doFinal(sealed.array(), start + NONCE_BYTES, sealed.remaining() - NONCE_BYTES, into, 0);
        } catch (AEADBadTagException e) {
            throw altered(e);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot decrypt", e);
        }
    }

    /** HMAC-SHA256, by which one key follows from another. */
    public static byte[] mac(byte[] key, byte[] message) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
            return mac.doFinal(message);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has HMAC-SHA256", e);
        }
    }

    static Cipher newCipher() {
        try {
            return Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }

    private static Cipher cipher(int mode, byte[] key, byte[] nonce, int at) throws GeneralSecurityException {
        Cipher cipher = CIPHERS.get();
        cipher.init(
                mode,
                new SecretKeySpec(key, "AES"),
                new GCMParameterSpec(TAG_BYTES * Byte.SIZE, nonce, at, NONCE_BYTES));
        return cipher;
    }

    private static ShardproofException altered(@Nullable Exception cause) {
        return new ShardproofException(
                ErrorCode.CORRUPT_DATA, "stored data is not as it was encrypted, or is under another key", cause);
    }
}
