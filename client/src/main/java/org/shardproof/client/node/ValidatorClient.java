package org.shardproof.client.node;

import java.time.Duration;
import java.util.List;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.proof.ProofBody;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.Spool;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;

/** A validator's route, as a blobber calls it. */
public final class ValidatorClient {
    private final NodeEndpoint endpoint;
    private final Wallet blobber;

    ValidatorClient(NodeEndpoint endpoint, Wallet blobber) {
        this.endpoint = endpoint;
        this.blobber = blobber;
    }

    public ValidationTicket validate(ProofRequest proof) {
        byte[] body = Json.bytes(proof);
        return endpoint.call(request(Hashes.sha3(body), body.length).json(body), ValidationTicket.class);
    }

    public ValidationTicket validate(ProofBody proof) {
        Spool content = proof.content();
        Request request = request(proof.hash(), content.length());
        return content.file()
                .map(file ->
                        endpoint.call(request.header("Content-Type", "application/json"), file, ValidationTicket.class))
                .orElseGet(() -> endpoint.call(request.json(content.bytes()), ValidationTicket.class));
    }

    /** Allows a second for each MiB. */
    private Request request(Hash hash, long length) {
        return new Request("POST", "/v1/storage/challenge/new")
                .header(Headers.CLIENT_ID, blobber.id())
                .header(Headers.CLIENT_KEY, blobber.publicKey().hex())
                .header(Headers.REQUEST_HASH, hash)
                .timeout(Duration.ofSeconds(10 + (length >> 20)))
                .replyLimit(16 << 10);
    }

    /** What the validator shows of the availability challenges that it sits on. */
    public List<Ballot> ballots() {
        return endpoint.call(
                        new Request("GET", "/v1/availability/ballots")
                                .timeout(Duration.ofSeconds(10))
                                .replyLimit(1 << 20),
                        Ballot.Batch.class)
                .ballots();
    }

    public SampleStatus submit(SampleTask task) {
        return sample(new Request("POST", "/v1/sampling/tasks").field("task", Json.text(task)));
    }

    public SampleStatus sampleStatus(String taskId) {
        return sample(new Request("GET", "/v1/sampling/tasks").query("id", taskId));
    }

    private SampleStatus sample(Request request) {
        return endpoint.callSigned(
                request.timeout(Duration.ofSeconds(30)).replyLimit(2 * SampleTask.MAX_SAMPLES * Limits.BLOCK_BYTES),
                SampleStatus.class);
    }
}
