package org.shardproof.simulation.ambient;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;

/**
 * Real signatures, without checking any twice: a pairing takes longer than all else in a request. One that this JVM has
 * made counts as checked, and any other is checked by the product's own code.
 */
public final class KnownSignatures {
    private static final int MOST = 100_000;
    private static final Map<List<Object>, Boolean> VALID = new ConcurrentHashMap<>();
    private static final Map<Object, VoteKey.Claim> CLAIMS = new ConcurrentHashMap<>();

    private KnownSignatures() {}

    public static String sign(Wallet wallet, String message) {
        String signature = wallet.sign(message);
        check(List.of(wallet.publicKey(), message, signature), () -> true);
        return signature;
    }

    public static String sign(Wallet wallet, Hash digest) {
        return sign(wallet, digest.hex());
    }

    public static boolean verifies(PublicKey key, Hash digest, String signature) {
        return verifies(key, digest.hex(), signature);
    }

    public static boolean verifies(PublicKey key, String message, String signature) {
        return check(Arrays.asList(key, message, signature), () -> key.verifies(message, signature));
    }

    public static VoteKey.Claim claim(VoteKey key) {
        return CLAIMS.computeIfAbsent(Reflection.get(key, "secret"), secret -> key.claim());
    }

    public static String sign(VoteKey key, Hash digest) {
        String vote = key.sign(digest);
        Optional.ofNullable(CLAIMS.get(Reflection.get(key, "secret")))
                .ifPresent(claim -> check(List.of(List.of(claim.key()), digest, vote), () -> true));
        return vote;
    }

    public static boolean verifies(List<String> keys, Hash digest, String aggregate) {
        return check(
                Arrays.asList(List.copyOf(keys), digest, aggregate), () -> VoteKey.verifies(keys, digest, aggregate));
    }

    private static boolean check(List<Object> question, BooleanSupplier answer) {
        if (VALID.size() > MOST) {
            VALID.clear();
        }
        Boolean known = VALID.get(question);
        boolean valid = known == null ? answer.getAsBoolean() : known;
        VALID.put(question, valid);
        return valid;
    }
}
