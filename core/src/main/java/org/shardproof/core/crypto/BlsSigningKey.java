package org.shardproof.core.crypto;

import java.math.BigInteger;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/** A bls0chain private key: a scalar from 1 to r - 1. */
final class BlsSigningKey implements SigningKey {
    private final BigInteger scalar;

    private BlsSigningKey(BigInteger scalar) {
        ShardproofException.require(
                scalar.signum() != 0, ErrorCode.INVALID_PARAMETERS, "the bls0chain private key is zero");
        this.scalar = scalar;
    }

    static BlsSigningKey fromSeed(byte[] seed) {
        return new BlsSigningKey(Bn254.mask(seed, Bn254.R));
    }

    /** Züs adds the signatures of a wallet's keys. Signing once with the keys' sum gives the same bytes. */
    static BlsSigningKey parse(List<String> keys) {
        ShardproofException.require(
                !keys.isEmpty() && keys.stream().allMatch(key -> Hashes.isHex(key, 2 * Bn254.BYTES)),
                ErrorCode.INVALID_PARAMETERS,
                "keys must hold one or more private_key of 64 hex digits");
        BigInteger sum = BigInteger.ZERO;
        for (String key : keys) {
            BigInteger part = Bn254.fromLittleEndian(Hashes.unhex(key));
            ShardproofException.require(
                    part.compareTo(Bn254.R) < 0,
                    ErrorCode.INVALID_PARAMETERS,
                    "a private_key is not below the order of the bls0chain group");
            sum = sum.add(part);
        }
        return new BlsSigningKey(sum.mod(Bn254.R));
    }

    @Override
    public PublicKey publicKey() {
        return new PublicKey(BlsEncoding.encode(Bn254.generator().mul(Bn254.big(scalar))));
    }

    @Override
    public String sign(byte[] message) {
        return BlsEncoding.encode(Bn254.hashToG1(message).mul(Bn254.big(scalar)));
    }

    @Override
    public String hex() {
        return Bn254.littleEndianHex(scalar);
    }
}
