package org.shardproof.client.node;

import java.time.Duration;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/** A validator's requests to a challenged blobber. A reply that is longer than it should be is cut off. */
public final class PieceClient {
    /** Room for an error, where the reply proper is shorter. */
    private static final int ERROR_BYTES = 4096;

    private final NodeEndpoint endpoint;
    private final Piece piece;
    private final byte[] request;

    PieceClient(NodeEndpoint endpoint, PieceRequest request) {
        this.endpoint = endpoint;
        this.piece = request.summons().challenge().piece();
        this.request = Json.bytes(request);
    }

    public byte[] piece(Duration timeout) {
        return fetch(new Request("POST", "/v1/availability/piece"), piece.length(), timeout);
    }

    public byte[] manifest(int page, Duration timeout) {
        return fetch(
                new Request("POST", "/v1/availability/manifest").query("page", page),
                piece.hashesOnPage(page) * Hashes.BYTES,
                timeout);
    }

    private byte[] fetch(Request route, int bytes, Duration timeout) {
        return endpoint.sendOnce(route.json(request).timeout(timeout).replyLimit(Math.max(ERROR_BYTES, bytes)));
    }
}
