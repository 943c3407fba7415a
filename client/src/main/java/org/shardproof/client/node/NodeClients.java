package org.shardproof.client.node;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.availability.SignedChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ChallengeTiming;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeHealth;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;

/** Makes the clients through which one wallet talks to the network. */
public record NodeClients(NodeEndpoint.Caller caller, Parallel parallel, LedgerClient ledger, Pace pace) {

    public static NodeClients of(NodeEndpoint.Caller caller, Parallel parallel, String ledgerUrl, PublicKey ledgerKey) {
        return of(caller, parallel, List.of(ledgerUrl), ledgerKey);
    }

    public static NodeClients of(
            NodeEndpoint.Caller caller, Parallel parallel, List<String> ledgerUrls, PublicKey ledgerKey) {
        return new NodeClients(caller, parallel, new LedgerClient(ledgerUrls, ledgerKey, caller), Pace.UNLIMITED);
    }

    public NodeClients at(Pace other) {
        return new NodeClients(caller, parallel, ledger, other);
    }

    /** The same, with {@code counter} told of the size of each request and of each reply's body. */
    public NodeClients counting(LongConsumer counter) {
        Transport counted = exchange -> {
            counter.accept(exchange.size());
            Transport.Reply reply = caller.transport().send(exchange);
            counter.accept((long) reply.body().length + reply.tail().length);
            return reply;
        };
        return of(new NodeEndpoint.Caller(wallet(), counted, clock()), parallel, ledger.urls(), ledger.key())
                .at(pace);
    }

    public Wallet wallet() {
        return caller.wallet();
    }

    public Clock clock() {
        return caller.clock();
    }

    public BlobberClient blobber(Allocation allocation, Allocation.Slot slot) {
        return blobber(allocation.id(), slot.party());
    }

    public BlobberClient blobber(AllocationId allocationId, PieceChallenge.Party blobber) {
        return new BlobberClient(endpoint(blobber), allocationId);
    }

    public BlobberPages checks(AllocationId allocationId, PieceChallenge.Party blobber) {
        return new BlobberPages(endpoint(blobber), allocationId, pace);
    }

    /** What the blobber at that address shows anybody of an owner's allocations. None of it has been checked. */
    public BlobberReplies.Rosters rosters(String blobberUrl, String ownerId) {
        return new NodeEndpoint(blobberUrl, NodeId.NONE, blobberUrl, caller)
                .call(
                        new Request("GET", "/v1/rosters")
                                .query("client", ownerId)
                                .timeout(BlobberClient.EVIDENCE_TIMEOUT),
                        BlobberReplies.Rosters.class);
    }

    public SampleStatus sample(SampleTask task, Duration timeout) {
        return SampleClient.check(endpoint(task.blobber()), SampleRequest.of(task, wallet()), timeout, clock());
    }

    /** A blobber's own record of a challenge. */
    public Optional<ChallengeTiming> timing(NodeInfo blobber, String challengeId) {
        return new NodeEndpoint(blobber.name(), blobber.id(), blobber.url(), caller)
                        .call(
                                new Request("GET", "/v1/challenge/timings").query("challenge", challengeId),
                                BlobberReplies.Timings.class)
                        .timings()
                        .stream()
                        .findFirst();
    }

    public RebuildProgress progress(PieceChallenge.Party blobber, String repairId) {
        return endpoint(blobber)
                .call(
                        new Request("GET", "/v1/repair/progress")
                                .query("repair_id", repairId)
                                .timeout(Duration.ofSeconds(3)),
                        RebuildProgress.class);
    }

    /** Throws, with the node's own account if it gives one, unless it is up. */
    public NodeHealth health(PieceChallenge.Party node) {
        NodeHealth health;
        try {
            health = Json.parse(
                    caller.transport()
                            .send(new Request("GET", "/health")
                                    .timeout(Duration.ofSeconds(10))
                                    .replyLimit(1 << 16)
                                    .to(node.url(), Map.of()))
                            .body(),
                    NodeHealth.class);
        } catch (ShardproofException e) {
            throw new ShardproofException(
                    ErrorCode.UNAVAILABLE,
                    node.name() + ": " + (e.code() == ErrorCode.INVALID_PARAMETERS ? "not serving" : e.getMessage()),
                    e);
        }
        ShardproofException.require(health.up(), ErrorCode.UNAVAILABLE, node.name() + ": " + health.problem());
        return health;
    }

    public PieceClient pieces(SignedChallenge summons) {
        return new PieceClient(endpoint(summons.challenge().blobber()), PieceRequest.of(summons, wallet()));
    }

    public ValidatorClient validator(Challenge.Validator validator) {
        return new ValidatorClient(
                new NodeEndpoint(validator.url(), validator.id(), validator.url(), caller), wallet());
    }

    private NodeEndpoint endpoint(PieceChallenge.Party node) {
        return new NodeEndpoint(node.name(), node.id(), node.url(), caller);
    }
}
