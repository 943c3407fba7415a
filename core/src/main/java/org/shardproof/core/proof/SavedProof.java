package org.shardproof.core.proof;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;

/** A challenge, the allocation it is about and a blobber's answer, saved together so that they can be judged offline. */
public record SavedProof(Challenge challenge, Owned allocation, ProofRequest request) {

    public record Owned(AllocationId id, String ownerId, String ownerPublicKey) {}

    public Verdict verify() {
        PublicKey owner = new PublicKey(allocation.ownerPublicKey());
        ShardproofException.require(
                allocation.id().equals(challenge.allocationId())
                        && allocation.ownerId().equals(owner.id()),
                ErrorCode.INVALID_PARAMETERS,
                "the challenge, the allocation and its owner's key do not belong together");
        return ProofVerifier.verify(challenge, owner, request);
    }
}
