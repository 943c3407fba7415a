package org.shardproof.client.node;

import java.time.Duration;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.io.Json;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;

/** Fetches a sample from a blobber, for a checker or for the ledger. */
final class SampleClient {
    private static final int TRIES = 3;
    private static final int PAUSES_PER_TIMEOUT = 20;

    private SampleClient() {}

    static SampleStatus check(NodeEndpoint blobber, SampleRequest request, Duration timeout) {
        SampleStatus status = ask(blobber, request, timeout);
        for (int tries = 1; tries < TRIES && status.finding() == Finding.NO_ANSWER; tries++) {
            Parallel.pause(timeout.dividedBy(PAUSES_PER_TIMEOUT));
            status = ask(blobber, request, timeout);
        }
        return status;
    }

    private static SampleStatus ask(NodeEndpoint blobber, SampleRequest request, Duration timeout) {
        SampleTask.Blocks blocks = request.task().blocks();
        byte[] reply;
        try {
            reply = blobber.sendOnce(new Request("POST", "/v1/sampling/blocks")
                    .json(Json.bytes(request))
                    .timeout(timeout.multipliedBy(blocks.count()))
                    .replyLimit(2 * blocks.count() * Limits.BLOCK_BYTES));
        } catch (ShardproofException e) {
            return SampleStatus.failed(Finding.ofFailure(e.code(), Finding.BAD_PIECE));
        }
        try {
            RangeProof proof = Json.parse(reply, RangeProof.class);
            return blocks.areProvedBy(proof) ? SampleStatus.served(proof) : SampleStatus.failed(Finding.BAD_PIECE);
        } catch (ShardproofException malformed) {
            return SampleStatus.failed(Finding.BAD_PIECE);
        }
    }
}
