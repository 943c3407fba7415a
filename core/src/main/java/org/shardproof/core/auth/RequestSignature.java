package org.shardproof.core.auth;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;

/**
 * A signature over one request to one node. Parameters enter as a digest, so a node can check the signature before it
 * reads a body. {@code route} is the path below the node's URL, and {@code time} is in milliseconds.
 */
public record RequestSignature(
        String method, String route, NodeId recipientId, String parameters, long time, String nonce, String signature)
        implements Signed {

    public RequestSignature signedBy(Wallet wallet) {
        return new RequestSignature(method, route, recipientId, parameters, time, nonce, wallet.sign(digest()));
    }

    /** Hashes name and value apart, in order of name, so that no text can pass for another parameter. */
    public static Hash digestOf(Map<String, String> parameters) {
        return Hashes.sha3(new TreeMap<>(parameters)
                .entrySet().stream()
                        .map(parameter -> Hashes.sha3(parameter.getKey()).hex() + Hashes.sha3(parameter.getValue()))
                        .collect(Collectors.joining()));
    }

    /** What the bare Züs header signature covers: the allocation and, in its second version, the blobber's URL. */
    public static Hash bareDigest(AllocationId allocationTx, String blobberUrl) {
        return Hashes.sha3(allocationTx + blobberUrl);
    }

    @Override
    public String signedText() {
        return Hashes.join("shardproof-request-1", method, route, recipientId, parameters, time, nonce);
    }
}
