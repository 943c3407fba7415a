package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.shardproof.gateway.buckets.S3Error;

/** The JDK's HMAC, over text with one character for each byte. */
enum Hmac {
    SHA1,
    SHA256;

    byte[] of(byte[] key, String text) {
        try {
            Mac mac = Mac.getInstance("Hmac" + name());
            mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
            return mac.doFinal(text.getBytes(ISO_8859_1));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has Hmac" + name(), e);
        }
    }

    /** In constant time. */
    static void verify(String expected, String offered) {
        S3Error.SIGNATURE_DOES_NOT_MATCH.unless(
                MessageDigest.isEqual(expected.getBytes(UTF_8), offered.getBytes(UTF_8)),
                "The signature does not match; check the secret key");
    }
}
