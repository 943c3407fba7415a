package org.shardproof.node.auth;

import java.util.Map;
import java.util.function.UnaryOperator;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;

/** What a request's headers say about its sender. An absent header is empty. */
public record Credentials(String method, String route, UnaryOperator<String> headers) {

    public String header(String name) {
        return headers.apply(name);
    }

    /** Whether the request carries our signature, which covers it, rather than only the bare Züs one. */
    public boolean coversRequest() {
        return !header(Headers.SIGNATURE).isEmpty();
    }

    public PublicKey claimedKey() {
        ShardproofException.require(
                !header(Headers.CLIENT_KEY).isEmpty(), ErrorCode.INVALID_SIGNATURE, "the request is not signed");
        PublicKey key = new PublicKey(header(Headers.CLIENT_KEY));
        ShardproofException.require(
                key.id().equals(header(Headers.CLIENT_ID)),
                ErrorCode.INVALID_SIGNATURE,
                "the client id is not that of the client key");
        return key;
    }

    /** Checks the parameters that arrived against the digest that was signed. */
    public void checkCovers(Map<String, String> parameters) {
        ShardproofException.require(
                !coversRequest() || RequestSignature.digestOf(parameters).equals(new Hash(header(Headers.PARAMETERS))),
                ErrorCode.INVALID_SIGNATURE,
                "the parameters are not the ones that were signed");
    }
}
