package org.shardproof.client.cipher;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.EncryptedSize;
import org.shardproof.core.tree.RemotePath;

/**
 * AES-256-GCM over the chunks of one file. Each is authenticated with its number and whether it is the last, so none can be
 * moved or dropped.
 *
 * <p>A resumed put must make the same bytes again, so nonces cannot be random. Nor can they be counters, since a file may
 * have changed unnoticed between two tries. Each is a keyed hash of all the plaintext so far.
 */
public final class FileCipher {
    private final SecretKeySpec dataKey;
    private final SecretKeySpec nonceKey;
    private final long size;

    /** {@code size} is the plaintext's. {@code part} tells a file from its thumbnail. */
    FileCipher(byte[] fileKey, String part, long size) {
        this.dataKey = new SecretKeySpec(Hashes.deriveKey(fileKey, part + ":data"), "AES");
        this.nonceKey = new SecretKeySpec(Hashes.deriveKey(fileKey, part + ":nonce"), "HmacSHA256");
        this.size = size;
    }

    /** Encrypts a byte under a key of zeros, which has the JDK load all that it needs for a file. */
    public static void loadClasses() throws IOException {
        new FileCipher(new byte[Hashes.BYTES], "file", 1)
                .encrypting(new ByteArrayInputStream(new byte[1]), Hashes.newSha256())
                .transferTo(OutputStream.nullOutputStream());
    }

    /** The stream ends early, or goes on, if {@code plain} does. {@code digest} is a new SHA-256, and takes in the plaintext. */
    InputStream encrypting(InputStream plain, MessageDigest digest) {
        CipherWarmUp.startFor(size);
        return new Encrypting(plain, digest);
    }

    /** Takes whole chunks, from the one that has byte {@code from} on, and passes on what lies before {@code to}. */
    public ByteSink decrypting(RemotePath path, long from, long to, ByteSink out) {
        CipherWarmUp.startFor(to - from);
        return new Decrypting(path, from, to, out);
    }

    private int plainLength(long index) {
        return (int) Math.min(EncryptedSize.PLAIN_BYTES, size - index * EncryptedSize.PLAIN_BYTES);
    }

    private byte[] position(long index) {
        return ByteBuffer.allocate(Long.BYTES + 1)
                .putLong(index)
                .put((byte) (index == EncryptedSize.count(size) - 1 ? 1 : 0))
                .array();
    }

    private void initCipher(Cipher cipher, int mode, byte[] chunk, int at, long index) throws GeneralSecurityException {
        cipher.init(
                mode,
                dataKey,
                new GCMParameterSpec(EncryptedSize.TAG_BYTES * Byte.SIZE, chunk, at, EncryptedSize.NONCE_BYTES));
        cipher.updateAAD(position(index));
    }

    static Cipher newCipher() {
        try {
            return Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }

    private Mac newMac() {
        try {
            Mac mac = Mac.getInstance(nonceKey.getAlgorithm());
            mac.init(nonceKey);
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has HMAC-SHA256", e);
        }
    }

    private final class Encrypting extends InputStream {
        private final InputStream plain;
        private final MessageDigest digest;
        private final Cipher cipher = newCipher();
        private final Mac mac = newMac();
        private final byte[] text = new byte[plainLength(0)];
        private final ByteBuffer chunk =
                ByteBuffer.allocate(text.length + EncryptedSize.OVERHEAD).limit(0);
        private long index;

        Encrypting(InputStream plain, MessageDigest digest) {
            this.plain = plain;
            this.digest = digest;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            if (length == 0) {
                return 0;
            }
            if (!chunk.hasRemaining()) {
                if (index == EncryptedSize.count(size)) {
                    // Tells the caller that the file has grown, and gives none of it away.
                    return plain.read() < 0 ? -1 : 1;
                }
                int wanted = plainLength(index);
                if (plain.readNBytes(text, 0, wanted) < wanted) {
                    return -1;
                }
                int whole = wanted + EncryptedSize.OVERHEAD;
                if (length >= whole) {
                    encryptChunk(wanted, into, offset);
                    return whole;
                }
                encryptChunk(wanted, chunk.array(), 0);
                chunk.position(0).limit(whole);
            }
            int count = Math.min(length, chunk.remaining());
            chunk.get(into, offset, count);
            return count;
        }

        private void encryptChunk(int length, byte[] into, int at) {
            digest.update(text, 0, length);
            try {
                mac.update(position(index));
                byte[] nonce = mac.doFinal(((MessageDigest) digest.clone()).digest());
                System.arraycopy(nonce, 0, into, at, EncryptedSize.NONCE_BYTES);
                initCipher(cipher, Cipher.ENCRYPT_MODE, into, at, index++);
                cipher.doFinal(text, 0, length, into, at + EncryptedSize.NONCE_BYTES);
            } catch (GeneralSecurityException | CloneNotSupportedException e) {
                throw new IllegalStateException("cannot encrypt", e);
            }
        }
    }

    private final class Decrypting implements ByteSink {
        private final RemotePath path;
        private final long from;
        private final long to;
        private final ByteSink out;
        private final Cipher cipher = newCipher();
        private final byte[] text = new byte[plainLength(0)];
        private final ByteBuffer chunk = ByteBuffer.allocate(text.length + EncryptedSize.OVERHEAD);
        private long index;

        Decrypting(RemotePath path, long from, long to, ByteSink out) {
            this.path = path;
            this.from = from;
            this.to = to;
            this.out = out;
            this.index = from / EncryptedSize.PLAIN_BYTES;
        }

        @Override
        public void accept(byte[] bytes, int offset, int length) throws IOException {
            for (int at = 0; at < length; ) {
                if (index >= EncryptedSize.count(size)) {
                    throw altered(null);
                }
                int whole = plainLength(index) + EncryptedSize.OVERHEAD;
                int count = Math.min(length - at, whole - chunk.position());
                if (count == whole) {
                    decryptChunk(bytes, offset + at, whole);
                } else if (chunk.put(bytes, offset + at, count).position() == whole) {
                    decryptChunk(chunk.clear().array(), 0, whole);
                }
                at += count;
            }
        }

        private void decryptChunk(byte[] encrypted, int at, int whole) throws IOException {
            try {
                initCipher(cipher, Cipher.DECRYPT_MODE, encrypted, at, index);
                cipher.doFinal(encrypted, at + EncryptedSize.NONCE_BYTES, whole - EncryptedSize.NONCE_BYTES, text, 0);
            } catch (AEADBadTagException e) {
                throw altered(e);
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("cannot decrypt", e);
            }
            long start = index * EncryptedSize.PLAIN_BYTES;
            int first = (int) Math.max(0, from - start);
            out.accept(text, first, (int) Math.min(plainLength(index), to - start) - first);
            index++;
        }

        private ShardproofException altered(@Nullable Exception cause) {
            return new ShardproofException(
                    ErrorCode.CORRUPT_DATA, "chunk " + index + " of " + path + " is not as it was encrypted", cause);
        }
    }
}
