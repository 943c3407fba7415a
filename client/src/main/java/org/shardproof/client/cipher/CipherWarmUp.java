package org.shardproof.client.cipher;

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
    private static final int CALLS = 40_000;
    private static final int CALL_BYTES = 64;

    private static boolean done;

    private CipherWarmUp() {}

    static void before(long bytes, Cipher cipher) {
        if (bytes >= WORTH_IT_BYTES) {
            once(cipher);
        }
    }

    /** Zeros, under a key of zeros. */
    private static synchronized void once(Cipher cipher) {
        if (done) {
            return;
        }
        done = true;
        try {
            cipher.init(
                    Cipher.ENCRYPT_MODE,
                    new SecretKeySpec(new byte[32], "AES"),
                    new GCMParameterSpec(128, new byte[12]));
            byte[] in = new byte[CALL_BYTES];
            byte[] out = new byte[2 * CALL_BYTES];
            for (int call = 0; call < CALLS; call++) {
                cipher.update(in, 0, in.length, out);
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }
}
