package org.shardproof.web.auth;

import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.access.AccessControl.Evidence;
import org.shardproof.blobber.access.AccessControl.Sender;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.web.request.NodeRequest;

/**
 * The rules for the {@link Caller}s of a blobber's routes. Each grants the allocation's {@link SlotTerms}, which a resource
 * can get in no other way.
 */
final class BlobberRules {
    private BlobberRules() {}

    static void owner(NodeRequest request) {
        request.grant(accessControl(request).admitOwner(allocation(request), request.credentials(), Evidence.HEADER));
    }

    static void ownerWithMarker(NodeRequest request) {
        request.grant(accessControl(request).admitOwner(allocation(request), request.credentials(), Evidence.MARKER));
    }

    /** Grants nothing, since its routes are about no allocation. */
    static void ownLedger(NodeRequest request) {
        accessControl(request).admitLedger(request.credentials());
    }

    static void primary(NodeRequest request) {
        request.grant(accessControl(request).admitPrimary(allocation(request), request.credentials()));
    }

    static void ownerOrRebuild(NodeRequest request) {
        requireOwnerOrRebuild(request, identify(request, Evidence.HEADER));
    }

    static void ownerOrLedger(NodeRequest request) {
        Sender sender = identify(request, Evidence.HEADER);
        String ledgerId = request.node(Blobber.class).context().ledger().key().id();
        if (!sender.isOwner() && !sender.id().equals(ledgerId)) {
            throw AccessControl.noAuthority();
        }
    }

    static void formerHolder(NodeRequest request) {
        if (!accessControl(request).isFormerHolder(identify(request, Evidence.HEADER))) {
            throw AccessControl.noAuthority();
        }
    }

    static void lockHolder(NodeRequest request) {
        Sender sender = identify(request, Evidence.HEADER);
        if (!request.node(Blobber.class).writing().locks().isHeldByRebuild(sender.terms(), new NodeId(sender.id()))) {
            requireOwnerOrRebuild(request, sender);
        }
    }

    static void reader(NodeRequest request) {
        admitReader(request, Evidence.HEADER);
    }

    static void lister(NodeRequest request) {
        admitReader(request, Evidence.NONE_IF_ALLOWED);
    }

    static void shardReader(NodeRequest request) {
        Sender sender = identifyWithTicket(request, Evidence.HEADER);
        request.grant(reading(request).authorizer().admitToShards(sender, request.parameter(Headers.AUTH_TOKEN)));
    }

    static void payer(NodeRequest request) {
        Sender sender = identifyWithTicket(request, Evidence.HEADER);
        reading(request).authorizer().admitToPay(sender, request.parameter(Headers.AUTH_TOKEN));
    }

    static void payerWithMarker(NodeRequest request) {
        Sender sender = identifyWithTicket(request, Evidence.MARKER);
        if (!sender.signedRequest()) {
            // Otherwise anybody could claim a wallet's key, and learn from the refusal whether it has a share.
            ReadMarker marker = Json.parse(request.requiredParameter(Headers.READ_MARKER), ReadMarker.class);
            reading(request).payments().checkSigned(sender, marker);
        }
        reading(request).authorizer().admitToPay(sender, request.parameter(Headers.AUTH_TOKEN));
    }

    private static void admitReader(NodeRequest request, Evidence evidence) {
        Sender sender = identifyWithTicket(request, evidence);
        request.grant(reading(request).authorizer().admit(sender, request.parameter(Caller.TICKET)));
    }

    private static void requireOwnerOrRebuild(NodeRequest request, Sender sender) {
        if (!sender.isOwner() && !accessControl(request).isRebuilding(sender)) {
            throw AccessControl.noAuthority();
        }
    }

    /** Any wallet's form is read, since its ticket may be in there. The routes for readers take only small ones. */
    private static Sender identifyWithTicket(NodeRequest request, Evidence evidence) {
        Sender sender = identify(request, evidence);
        request.verifyParameters();
        return sender;
    }

    private static Sender identify(NodeRequest request, Evidence evidence) {
        Sender sender = accessControl(request).identify(allocation(request), request.credentials(), evidence);
        request.grant(sender);
        request.grant(sender.terms());
        return sender;
    }

    private static AccessControl accessControl(NodeRequest request) {
        return request.node(Blobber.class).accessControl();
    }

    private static Blobber.Reading reading(NodeRequest request) {
        return request.node(Blobber.class).reading();
    }

    private static AllocationId allocation(NodeRequest request) {
        return new AllocationId(request.pathParameter("allocation"));
    }
}
