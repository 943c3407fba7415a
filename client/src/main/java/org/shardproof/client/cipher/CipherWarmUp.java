package org.shardproof.client.cipher;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The JDK uses the processor's AES instructions in bulk only from methods that it has optimised, which it does after some
 * thousands of calls. With chunks of 64 KiB, most of a gigabyte would go by at a tenth of the speed before that.
 */
final class CipherWarmUp {
    private static final long WORTH_IT_BYTES = 8 << 20;
    private static final int CALLS = 4000;
    private static final int CALL_BYTES = 68;

    private static boolean done;

    private CipherWarmUp() {}

    static void before(long bytes, Cipher cipher) {
        if (bytes >= WORTH_IT_BYTES) {
            once(cipher);
        }
    }

    /** Zeros, under a key of zeros. A chunk ends within a block, and code that has not seen that is thrown away. */
    private static synchronized void once(Cipher cipher) {
        if (done) {
            return;
        }
        done = true;
        SecretKeySpec key = new SecretKeySpec(new byte[32], "AES");
        byte[] plain = new byte[CALL_BYTES];
        try {
            for (int call = 0; call < CALLS; call++) {
                GCMParameterSpec nonce = new GCMParameterSpec(
                        128, ByteBuffer.allocate(12).putInt(call).array());
                cipher.init(Cipher.ENCRYPT_MODE, key, nonce);
                cipher.updateAAD(plain, 0, 9);
                byte[] sealed = cipher.doFinal(plain);
                cipher.init(Cipher.DECRYPT_MODE, key, nonce);
                cipher.updateAAD(plain, 0, 9);
                cipher.doFinal(sealed);
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }
}
