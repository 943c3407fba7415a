package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import org.shardproof.core.hash.Hashes;

/** Verifies a request's signature of version 4, and then those of its chunks, each of which signs the one before. */
final class SignatureChain {
    static final String ALGORITHM = "AWS4-HMAC-SHA256";

    private static final String OF_NOTHING = Hashes.hex(Hashes.sha256());

    private final byte[] key;
    private final String timeAndScope;
    private String previous = "";

    SignatureChain(String secret, String time, String scope) {
        byte[] derived = ("AWS4" + secret).getBytes(UTF_8);
        for (String step : scope.split("/", -1)) {
            derived = Hmac.SHA256.of(derived, step);
        }
        this.key = derived;
        this.timeAndScope = "\n" + time + "\n" + scope + "\n";
    }

    void verifyRequest(String canonical, String signature) {
        verify(ALGORITHM + timeAndScope + hashOf(canonical), signature);
    }

    void verifyChunk(byte[] sha256, String signature) {
        verify(
                ALGORITHM + "-PAYLOAD" + timeAndScope + previous + "\n" + OF_NOTHING + "\n" + Hashes.hex(sha256),
                signature);
    }

    void verifyTrailer(String lines, String signature) {
        verify(ALGORITHM + "-TRAILER" + timeAndScope + previous + "\n" + hashOf(lines), signature);
    }

    private void verify(String signed, String signature) {
        Hmac.verify(Hashes.hex(Hmac.SHA256.of(key, signed)), signature);
        previous = signature;
    }

    private static String hashOf(String text) {
        return Hashes.hex(Hashes.sha256(text.getBytes(ISO_8859_1)));
    }
}
