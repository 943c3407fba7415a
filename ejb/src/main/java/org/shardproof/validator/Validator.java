package org.shardproof.validator;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.IncomingProof;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.node.worker.Heartbeat;
import org.shardproof.node.worker.Poller;

/** The validator node. It judges proofs, votes on availability and checks samples, and keeps only its queue of those. */
public final class Validator implements Node {
    private final NodeContext context;
    private final Heartbeat heartbeat;
    private final AvailabilityVoter voter;
    private final SampleChecker checker;

    /** By allocation. An owner never changes, and the ledger's whole view of an allocation is costly to fetch. */
    private final Cache<AllocationId, PublicKey> owners =
            Caffeine.newBuilder().maximumSize(1024).executor(Runnable::run).build();

    /** {@code delegateId} is the wallet that may change the validator's settings. */
    public Validator(NodeContext context, String delegateId, String failureDomain) {
        this.context = context;
        VoteKey key = new VoteKey(context.wallet());
        this.checker = new SampleChecker(context);
        this.voter = new AvailabilityVoter(context, key);
        this.heartbeat = new Heartbeat(
                context,
                new Input.AddValidator(
                        context.name(),
                        key.claim(),
                        NodeSettings.initial(context.url(), failureDomain, delegateId, null)),
                Input.ValidatorHealthCheck::new);
    }

    /**
     * Either verdict is a signed ticket. A request that is not this validator's to judge is refused instead, before more
     * than the start of its body is read. {@code length} is negative when the sender gave none.
     */
    public ValidationTicket validate(Credentials request, InputStream body, long length) {
        NodeId blobberId = new NodeId(request.claimedKey().id());
        IncomingProof proof = new IncomingProof(body, length);
        ShardproofException.require(
                Hashes.isHash(proof.challengeId()), ErrorCode.INVALID_PARAMETERS, "challenge_id is not a hash");
        Challenge challenge = context.ledger().challenge(blobberId, proof.challengeId());
        ShardproofException.require(
                challenge.blobberId().equals(blobberId) && challenge.assigns(context.id()),
                ErrorCode.INVALID_OPERATION,
                "the challenge is not assigned to this validator and this blobber");
        ShardproofException.require(
                challenge.repairId().isEmpty()
                        || challenge.ledgerKey().equals(context.ledger().key().hex()),
                ErrorCode.INVALID_SIGNATURE,
                "the challenge names a ledger key that this validator does not trust");
        PublicKey owner = ownerOf(challenge.allocationId());
        Verdict verdict = proof.judge(challenge, owner, new Hash(request.header(Headers.REQUEST_HASH)));
        return ValidationTicket.issue(
                challenge, verdict, context.clock().instant().getEpochSecond(), context.wallet());
    }

    public SampleChecker checker() {
        return checker;
    }

    public AvailabilityVoter voter() {
        return voter;
    }

    @Override
    public Role role() {
        return Role.VALIDATOR;
    }

    @Override
    public NodeContext context() {
        return context;
    }

    @Override
    public List<Worker> workers() {
        Duration poll = context.settings().period(Setting.POLL_MILLIS);
        return List.of(
                heartbeat.worker(),
                new Worker("availability", poll, new Poller(context.settings(), poll, voter::step)),
                new Worker("samples", context.settings().period(Setting.SAMPLING_FREQUENCY_MILLIS), checker::step));
    }

    @Override
    public void onRunning(boolean running) {
        heartbeat.setRunning(running);
    }

    /** The ledger is not asked inside the cache's loader, which holds a lock that other allocations share. */
    private PublicKey ownerOf(AllocationId allocationId) {
        PublicKey owner = owners.getIfPresent(allocationId);
        if (owner == null) {
            owner = context.ledger().allocation(allocationId).owner();
            owners.put(allocationId, owner);
        }
        return owner;
    }
}
