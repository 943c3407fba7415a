package org.shardproof.blobber.holding;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.node.Credentials;
import org.shardproof.node.NodeContext;
import org.shardproof.node.RequestGuard;

/** Decides who may call a route. It looks at headers only, so a stranger is turned away before a body is read. */
public final class Gate {
    private static final Duration ORDER_TRUSTED_FOR = Duration.ofSeconds(5);

    private record Admission(String allocationId, String blobberId) {}

    private final NodeContext node;
    private final Holdings holdings;
    private final RequestGuard guard;
    private final Map<Admission, Instant> rebuilders = new ConcurrentHashMap<>();

    public Gate(NodeContext node, Holdings holdings) {
        this.node = node;
        this.holdings = holdings;
        this.guard = new RequestGuard(node.id(), node.clock());
    }

    public Terms admitOwner(String allocationId, Credentials request) {
        return admit(allocationId, request, caller -> false);
    }

    /** Admits the owner, and a blobber that the ledger has ordered to rebuild a slot. */
    public Terms admitReader(String allocationId, Credentials request) {
        return admit(
                allocationId,
                request,
                caller -> request.coversRequest() && isRebuilding(new Admission(allocationId, caller)));
    }

    private Terms admit(String allocationId, Credentials request, Predicate<String> alsoAllowed) {
        ShardproofException.require(
                Hashes.isHash(allocationId), ErrorCode.INVALID_PARAMETERS, "the allocation id is not a hash");
        String caller = request.coversRequest() ? guard.authenticate(request) : authenticateBare(allocationId, request);
        Terms terms = holdings.terms(allocationId).orElseGet(() -> learn(allocationId));
        ShardproofException.require(
                request.coversRequest() || !terms.signedRequests(),
                ErrorCode.INVALID_SIGNATURE,
                "this allocation takes only signatures that cover the request");
        ShardproofException.require(
                terms.owner().id().equals(caller) || alsoAllowed.test(caller),
                ErrorCode.INVALID_OPERATION,
                "this wallet has no authority over the allocation");
        return terms;
    }

    private String authenticateBare(String allocationId, Credentials request) {
        PublicKey key = request.claimedKey();
        String second = request.header(Headers.BARE_SIGNATURE_V2);
        boolean signed = second.isEmpty()
                ? key.verifies(RequestSignature.bareDigest(allocationId, ""), request.header(Headers.BARE_SIGNATURE))
                : key.verifies(RequestSignature.bareDigest(allocationId, node.url()), second);
        ShardproofException.require(signed, ErrorCode.INVALID_SIGNATURE, "the request is not signed");
        return key.id();
    }

    private Terms learn(String allocationId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        ShardproofException.require(
                allocation.slotOf(node.id()).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "this blobber holds no slot of the allocation");
        return holdings.take(allocation);
    }

    private boolean isRebuilding(Admission admission) {
        Instant now = node.clock().instant();
        rebuilders
                .values()
                .removeIf(checked -> Duration.between(checked, now).abs().compareTo(ORDER_TRUSTED_FOR) > 0);
        if (rebuilders.containsKey(admission)) {
            return true;
        }
        boolean ordered = node.ledger()
                .allocation(admission.allocationId())
                .repairBy(admission.blobberId())
                .filter(order -> order.allocationId().equals(admission.allocationId())
                        && node.ledger().key().signed(order))
                .isPresent();
        if (ordered) {
            rebuilders.put(admission, now);
        }
        return ordered;
    }
}
