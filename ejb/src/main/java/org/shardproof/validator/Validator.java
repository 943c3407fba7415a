package org.shardproof.validator;

import java.util.List;
import java.util.function.Supplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ProofVerifier;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;
import org.shardproof.node.Credentials;
import org.shardproof.node.Heartbeat;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;

/** The validator node. It keeps nothing: a verdict follows from the ledger's challenge and the blobber's answer. */
public final class Validator implements Node {
    private final NodeContext context;
    private final Heartbeat heartbeat;

    public Validator(NodeContext context) {
        this.context = context;
        this.heartbeat = new Heartbeat(
                context, new Input.AddValidator(context.name(), context.url()), new Input.ValidatorHealthCheck());
    }

    /** Either verdict is a signed ticket. A request that is not this validator's to judge is refused instead. */
    public ValidationTicket validate(Credentials request, Supplier<byte[]> readBody) {
        String blobberId = request.claimedKey().id();
        byte[] body = readBody.get();
        ShardproofException.require(
                Hashes.sha3(body).equals(request.header(Headers.REQUEST_HASH)),
                ErrorCode.INVALID_PARAMETERS,
                "the request hash is not that of the body");
        ProofRequest proof = Json.parse(body, ProofRequest.class);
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
        PublicKey owner = context.ledger().allocation(challenge.allocationId()).owner();
        Verdict verdict = ProofVerifier.verify(challenge, owner, proof);
        return ValidationTicket.issue(
                challenge, verdict, context.clock().instant().getEpochSecond(), context.wallet());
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
        return List.of(heartbeat.worker());
    }

    @Override
    public void onRunning(boolean running) {
        heartbeat.setRunning(running);
    }
}
