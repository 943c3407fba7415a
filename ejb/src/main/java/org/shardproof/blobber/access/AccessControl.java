package org.shardproof.blobber.access;

import java.time.Duration;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.node.auth.RequestAuthenticator;

/**
 * Authenticates the sender of a request, and checks its role. It looks only at headers, so a request is refused before
 * its body is read.
 */
public final class AccessControl {
    private static final Duration GRANTS_CACHED_FOR = Duration.ofSeconds(5);

    /** What a route takes as proof of the sender on a Züs client's allocation. Any other needs a signed request. */
    public enum Evidence {
        HEADER,
        /** The route checks a marker, which the claimed sender must have signed. */
        MARKER,
        /** None at all, if the operator allows unsigned lists. */
        NONE_IF_ALLOWED
    }

    public record Sender(SlotTerms terms, String id, boolean signedRequest) {
        public boolean isOwner() {
            return terms.owner().id().equals(id);
        }
    }

    private record Grantee(AllocationId allocationId, NodeId blobberId) {}

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final Supplier<String> url;
    private final RequestAuthenticator guard;
    private final ExpiringCache<Grantee, Boolean> rebuilders;
    private final ExpiringCache<Grantee, Boolean> primaries;

    public AccessControl(NodeContext node, LocalSlots localSlots, Supplier<String> url) {
        this.url = url;
        this.node = node;
        this.localSlots = localSlots;
        this.guard = new RequestAuthenticator(node.id(), node.clock());
        this.primaries = new ExpiringCache<>(node.clock(), GRANTS_CACHED_FOR);
        this.rebuilders = new ExpiringCache<>(node.clock(), GRANTS_CACHED_FOR);
    }

    public SlotTerms admitOwner(AllocationId allocationId, Credentials request, Evidence evidence) {
        Sender sender = identify(allocationId, request, evidence);
        if (!sender.isOwner()) {
            throw noAuthority();
        }
        return sender.terms();
    }

    public SlotTerms admitPrimary(AllocationId allocationId, Credentials request) {
        Sender sender = identify(allocationId, request, Evidence.HEADER);
        return primaries
                .get(
                        new Grantee(allocationId, new NodeId(sender.id())),
                        () -> node.ledger()
                                .allocation(allocationId)
                                .slotOf(new NodeId(sender.id()))
                                .filter(slot -> slot.slot() == Layout.PRIMARY)
                                .map(slot -> true))
                .map(admitted -> sender.terms())
                .orElseThrow(AccessControl::noAuthority);
    }

    public Sender identify(AllocationId allocationId, Credentials request, Evidence evidence) {
        ShardproofException.require(
                allocationId.isWellFormed(), ErrorCode.INVALID_PARAMETERS, "the allocation id is not a hash");
        String caller = request.coversRequest()
                ? guard.authenticate(request)
                : authenticateBare(allocationId, request, evidence);
        SlotTerms terms = localSlots.terms(allocationId).orElseGet(() -> fetchTerms(allocationId));
        ShardproofException.require(
                request.coversRequest() || !terms.signedRequests(),
                ErrorCode.INVALID_SIGNATURE,
                "this allocation takes only signatures that cover the request");
        return new Sender(terms, caller, request.coversRequest());
    }

    /** Whether the ledger has ordered the sender to rebuild a slot of the allocation. */
    public boolean isRebuilding(Sender sender) {
        AllocationId allocationId = sender.terms().allocationId();
        return sender.signedRequest()
                && rebuilders
                        .get(
                                new Grantee(allocationId, new NodeId(sender.id())),
                                () -> node.ledger()
                                        .allocation(allocationId)
                                        .repairBy(new NodeId(sender.id()))
                                        .map(order -> order.allocationId().equals(allocationId)
                                                && node.ledger().key().signed(order)))
                        .orElse(false);
    }

    /** Whether one of the allocation's latest repairs has taken a slot from the sender. */
    public boolean isFormerHolder(Sender sender) {
        return sender.signedRequest()
                && node.ledger().repairs(sender.terms().allocationId()).stream()
                        .flatMap(repair -> Stream.of(
                                repair.order().fromId(), repair.order().targetId()))
                        .anyMatch(new NodeId(sender.id())::equals);
    }

    public static ShardproofException noAuthority() {
        return new ShardproofException(ErrorCode.INVALID_OPERATION, "this wallet has no authority over the allocation");
    }

    public void admitLedger(Credentials request) {
        if (!guard.authenticate(request).equals(node.ledger().key().id())) {
            throw noAuthority();
        }
    }

    private String authenticateBare(AllocationId allocationId, Credentials request, Evidence evidence) {
        PublicKey key = request.claimedKey();
        String first = request.header(Headers.BARE_SIGNATURE);
        String second = request.header(Headers.BARE_SIGNATURE_V2);
        boolean waived = evidence == Evidence.MARKER
                || (evidence == Evidence.NONE_IF_ALLOWED && node.settings().get(Setting.UNSIGNED_LISTS) > 0);
        boolean signed = waived
                || (second.isEmpty()
                        ? key.verifies(RequestSignature.bareDigest(allocationId, ""), first)
                        : key.verifies(RequestSignature.bareDigest(allocationId, url.get()), second));
        ShardproofException.require(
                signed,
                ErrorCode.INVALID_SIGNATURE,
                "the request is not signed"
                        + (evidence == Evidence.NONE_IF_ALLOWED
                                ? "; the Züs SDK's list and repair need the setting unsigned.lists=1 on this blobber"
                                : ""));
        return key.id();
    }

    /** For an allocation that is used before the sync worker has come to it. */
    private SlotTerms fetchTerms(AllocationId allocationId) {
        Allocation allocation = node.ledger().allocation(allocationId);
        ShardproofException.require(
                allocation.slotOf(node.id()).isPresent(),
                ErrorCode.INVALID_OPERATION,
                "this blobber holds no slot of the allocation");
        return localSlots.storeTerms(SlotTerms.of(allocation, node.id()));
    }
}
