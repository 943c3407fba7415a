package org.shardproof.client.cipher;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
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
 * Decrypts a file that version 0.1.0 stored. Each chunk is under AES-256-GCM, and is authenticated with its number and
 * whether it is the last, so none can be moved or dropped.
 */
public final class FileCipher {
    private final SecretKeySpec dataKey;
    private final long size;

    /** {@code size} is the plaintext's. {@code part} tells a file from its thumbnail. */
    FileCipher(byte[] fileKey, String part, long size) {
        this.dataKey = new SecretKeySpec(Hashes.deriveKey(fileKey, part + ":data"), "AES");
        this.size = size;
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

    private void initCipher(Cipher cipher, byte[] chunk, int at, long index) throws GeneralSecurityException {
        cipher.init(
                Cipher.DECRYPT_MODE,
                dataKey,
                new GCMParameterSpec(EncryptedSize.TAG_BYTES * Byte.SIZE, chunk, at, EncryptedSize.NONCE_BYTES));
        cipher.updateAAD(position(index));
    }

    private final class Decrypting implements ByteSink {
        private final RemotePath path;
        private final long from;
        private final long to;
        private final ByteSink out;
        private final Cipher cipher = Seal.newCipher();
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
                initCipher(cipher, encrypted, at, index);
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
