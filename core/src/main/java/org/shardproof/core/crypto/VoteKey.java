package org.shardproof.core.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.math.BigInteger;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.bouncycastle.crypto.bls.BLS12_381Aggregation;
import org.bouncycastle.crypto.bls.BLS12_381BasicScheme;
import org.bouncycastle.crypto.bls.BLS12_381G1;
import org.bouncycastle.crypto.bls.BLS12_381G2Point;
import org.bouncycastle.crypto.bls.BLS12_381ProofOfPossession;
import org.bouncycastle.crypto.bls.BLS12_381Serialization;
import org.bouncycastle.math.ec.ECCurve;
import org.bouncycastle.math.ec.ECPoint;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/**
 * A validator's BLS12-381 key, in the proof-of-possession ciphersuite. Keys and signatures are compressed points in
 * hex, and a message is a digest in hex.
 */
public final class VoteKey {
    private static final int KEY_DIGITS = 96;
    private static final int SIGNATURE_DIGITS = 192;
    private static final ECCurve CURVE = BLS12_381G1.createCurve();

    /** A validator registers at each start, and a claim takes four pairings to check. */
    private static final Cache<String, Boolean> CLAIMS =
            Caffeine.newBuilder().maximumSize(1024).executor(Runnable::run).build();

    private final BigInteger secret;
    private final NodeId nodeId;

    /**
     * What a validator registers. {@code proof} shows that it has the secret, without which a key could be made to cancel
     * others out of an aggregate. {@code binding} signs the node's id, so that nobody registers another's key and proof.
     */
    public record Claim(String key, String proof, String binding) {
        public boolean holdsFor(NodeId nodeId) {
            Hash signed = bindingOf(nodeId);
            return Hashes.isHex(key, KEY_DIGITS)
                    && Hashes.isHex(proof, SIGNATURE_DIGITS)
                    && Hashes.isHex(binding, SIGNATURE_DIGITS)
                    && CLAIMS.get(
                            key + proof + binding + signed,
                            unseen -> holds(() -> BLS12_381ProofOfPossession.popVerify(point(key), signature(proof)))
                                    && verifies(List.of(key), signed, binding));
        }
    }

    /** It follows from the wallet's key, so there is no second secret to keep. */
    public VoteKey(Wallet wallet) {
        this.secret =
                BLS12_381BasicScheme.keyGen(Hashes.unhex(wallet.privateKey()), "shardproof-vote-key-1".getBytes(UTF_8));
        this.nodeId = new NodeId(wallet.id());
    }

    public Claim claim() {
        return new Claim(
                Hashes.hex(BLS12_381Serialization.compressG1(BLS12_381BasicScheme.skToPk(secret))),
                hex(BLS12_381ProofOfPossession.popProve(secret)),
                sign(bindingOf(nodeId)));
    }

    public String sign(Hash digest) {
        return hex(BLS12_381ProofOfPossession.sign(secret, digest.bytes()));
    }

    /** The signatures must have been verified. */
    public static String aggregate(List<String> signatures) {
        return hex(BLS12_381Aggregation.aggregate(
                signatures.stream().map(VoteKey::signature).toArray(BLS12_381G2Point[]::new)));
    }

    /** Whether all these keys, whose claims must have been checked, signed the digest. */
    public static boolean verifies(List<String> keys, Hash digest, String aggregate) {
        return !keys.isEmpty()
                && holds(() -> BLS12_381ProofOfPossession.fastAggregateVerify(
                        keys.stream().map(VoteKey::point).toArray(ECPoint[]::new),
                        digest.bytes(),
                        signature(aggregate)));
    }

    private static Hash bindingOf(NodeId nodeId) {
        return Hashes.sha3(Hashes.join("shardproof-vote-key-1", nodeId));
    }

    private static boolean holds(BooleanSupplier check) {
        try {
            return check.getAsBoolean();
        } catch (IllegalArgumentException notAPoint) {
            return false;
        }
    }

    private static ECPoint point(String hex) {
        return BLS12_381Serialization.decompressG1(bytes(hex, KEY_DIGITS), CURVE);
    }

    private static BLS12_381G2Point signature(String hex) {
        return BLS12_381Serialization.decompressG2(bytes(hex, SIGNATURE_DIGITS));
    }

    private static byte[] bytes(String hex, int digits) {
        if (!Hashes.isHex(hex, digits)) {
            throw new IllegalArgumentException("not " + digits + " hex digits");
        }
        return Hashes.unhex(hex);
    }

    private static String hex(BLS12_381G2Point signature) {
        return Hashes.hex(BLS12_381Serialization.compressG2(signature));
    }
}
