package org.shardproof.client.node;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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

/** Fetches a task's samples from a blobber, for a checker or for the ledger. */
final class SampleClient {
    private static final int TRIES = 3;
    private static final int PAUSES_PER_TIMEOUT = 20;

    private SampleClient() {}

    /** It begins no further sample once {@code timeout} has passed, so that a slow blobber holds up no other. */
    static SampleStatus check(NodeEndpoint blobber, SampleRequest request, Duration timeout, Clock clock) {
        long started = clock.millis();
        List<RangeProof> proofs = new ArrayList<>();
        do {
            SampleStatus status = fetch(blobber, request, proofs.size(), timeout);
            if (status.finding() != Finding.SERVED) {
                return status;
            }
            proofs.addAll(status.proofs());
        } while (proofs.size() <= request.task().more().size() && clock.millis() - started < timeout.toMillis());
        return SampleStatus.served(proofs);
    }

    private static SampleStatus fetch(NodeEndpoint blobber, SampleRequest request, int index, Duration timeout) {
        SampleStatus status = ask(blobber, request, index, timeout);
        for (int tries = 1; tries < TRIES && status.finding() == Finding.NO_ANSWER; tries++) {
            Parallel.pause(timeout.dividedBy(PAUSES_PER_TIMEOUT));
            status = ask(blobber, request, index, timeout);
        }
        return status;
    }

    private static SampleStatus ask(NodeEndpoint blobber, SampleRequest request, int index, Duration timeout) {
        SampleTask.Blocks blocks = request.task().samples().get(index);
        byte[] reply;
        try {
            reply = blobber.sendOnce(new Request("POST", "/v1/sampling/blocks")
                    .query("sample", index)
                    .json(Json.bytes(request))
                    .timeout(timeout.multipliedBy(blocks.count()))
                    .replyLimit(2 * blocks.count() * Limits.BLOCK_BYTES));
        } catch (ShardproofException e) {
            return SampleStatus.failed(Finding.ofFailure(e.code(), Finding.BAD_PIECE), index);
        }
        try {
            RangeProof proof = Json.parse(reply, RangeProof.class);
            return blocks.areProvedBy(proof)
                    ? SampleStatus.served(List.of(proof))
                    : SampleStatus.failed(Finding.BAD_PIECE, index);
        } catch (ShardproofException malformed) {
            return SampleStatus.failed(Finding.BAD_PIECE, index);
        }
    }
}
