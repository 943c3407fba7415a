package org.shardproof.simulation.ambient;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;

/**
 * Stands in for Ed25519 and BLS12-381, which would take half of a run. A signature here is a hash of the public key and
 * the message: it fails for any other key or message, as a real one does, and no node in a run forges one.
 */
public final class Signatures {
    private static final int VOTE_KEY_DIGITS = 96;

    private Signatures() {}

    public static void sign(
            byte[] secret,
            int secretAt,
            byte[] key,
            int keyAt,
            byte[] message,
            int at,
            int length,
            byte[] out,
            int outAt) {
        byte[] hash = Hashes.sha256(key, message);
        System.arraycopy(hash, 0, out, outAt, hash.length);
    }

    public static boolean verify(
            byte[] signature, int signatureAt, byte[] key, int keyAt, byte[] message, int at, int length) {
        return Arrays.equals(signature, Arrays.copyOf(Hashes.sha256(key, message), signature.length));
    }

    public static VoteKey.Claim claim(VoteKey key) {
        return claimOf((NodeId) Reflection.get(key, "nodeId"));
    }

    public static boolean holdsFor(VoteKey.Claim claim, NodeId nodeId) {
        return claim.equals(claimOf(nodeId));
    }

    public static String sign(VoteKey key, Hash digest) {
        return vote(claim(key).key(), digest.hex());
    }

    /** As with BLS, the order does not matter. */
    public static String aggregate(List<String> votes) {
        byte[] sum = new byte[VOTE_KEY_DIGITS];
        for (String vote : votes) {
            byte[] bytes = Hashes.unhex(vote);
            IntStream.range(0, sum.length).forEach(at -> sum[at] += bytes[at]);
        }
        return Hashes.hex(sum);
    }

    public static boolean verifies(List<String> keys, Hash digest, String aggregate) {
        return !keys.isEmpty()
                && aggregate.equals(aggregate(
                        keys.stream().map(key -> vote(key, digest.hex())).toList()));
    }

    private static VoteKey.Claim claimOf(NodeId nodeId) {
        String key = nodeId.hex().repeat(2).substring(0, VOTE_KEY_DIGITS);
        return new VoteKey.Claim(key, vote(key, key), vote(key, nodeId.hex()));
    }

    private static String vote(String key, String digest) {
        return Hashes.sha3(key + digest).hex().repeat(3);
    }
}
