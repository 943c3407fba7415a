package org.shardproof.client.cipher;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.shardproof.core.Background;

/**
 * The JDK uses the processor's AES instructions in bulk only from methods that it has optimised, which it does after some
 * thousands of calls. Gigabytes would go by at a tenth of the speed before that.
 */
public final class CipherWarmUp {
    private static final long WORTH_IT_BYTES = 8 << 20;
    private static final int CALLS = 4000;
    private static final int CALL_BYTES = 68;

    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private CipherWarmUp() {}

    /** It runs beside the transfer's first requests, which leave a core idle. */
    public static void startFor(long bytes) {
        if (bytes >= WORTH_IT_BYTES && STARTED.compareAndSet(false, true)) {
            Background.start("cipher-warm-up", CipherWarmUp::run);
        }
    }

    /** Zeros, under a key of zeros. A chunk ends within a block, and code that has not seen that is thrown away. */
    private static void run() {
        Cipher cipher = Seal.newCipher();
        SecretKeySpec key = new SecretKeySpec(new byte[32], "AES");
        byte[] plain = new byte[CALL_BYTES];
        try {
            for (int call = 0; call < CALLS; call++) {
                GCMParameterSpec nonce = new GCMParameterSpec(
                        128, ByteBuffer.allocate(12).putInt(call).array());
                cipher.init(Cipher.ENCRYPT_MODE, key, nonce);
                cipher.updateAAD(plain, 0, 9);
                byte[] encrypted = cipher.doFinal(plain);
                cipher.init(Cipher.DECRYPT_MODE, key, nonce);
                cipher.updateAAD(plain, 0, 9);
                cipher.doFinal(encrypted);
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES-GCM", e);
        }
    }
}
