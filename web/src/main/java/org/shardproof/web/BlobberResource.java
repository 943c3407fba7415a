package org.shardproof.web;

import java.util.function.BiPredicate;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.slot.SlotTerms;

/** What a blobber's routes start from. Admitting the sender is the only way to get an allocation's terms. */
public abstract class BlobberResource extends NodeResource {
    record Owner(Blobber blobber, SlotTerms terms, NodeRequest call) {
        String connection() {
            return call.required("connection_id");
        }
    }

    record Visitor(Blobber blobber, AccessControl.Sender sender, NodeRequest call) {
        String lookupHash(String pathName, String hashName) {
            return call.optional(hashName).isEmpty()
                    ? sender.terms().lookupHash(call.required(pathName))
                    : call.optional(hashName);
        }
    }

    Owner owner() {
        return owner(AccessControl.Evidence.HEADER);
    }

    Owner owner(AccessControl.Evidence proof) {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        SlotTerms terms = blobber.accessControl().admitOwner(pathParameter("allocation"), call.credentials(), proof);
        return new Owner(blobber, terms, call.signed(NodeRequest.OWNERS_FORM_BYTES));
    }

    /** {@code other} lets a sender in that is neither. */
    Visitor ownerOrRebuild(BiPredicate<Blobber, AccessControl.Sender> other) {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        AccessControl.Sender sender = blobber.accessControl()
                .identify(pathParameter("allocation"), call.credentials(), AccessControl.Evidence.HEADER);
        if (!sender.isOwner()
                && !other.test(blobber, sender)
                && !blobber.accessControl().isRebuilding(sender)) {
            throw AccessControl.noAuthority();
        }
        return new Visitor(blobber, sender, call.signed(NodeRequest.SMALL_FORM_BYTES));
    }

    /** Any wallet gets this far, since its ticket may be in the form. */
    Visitor visitor(AccessControl.Evidence proof) {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        AccessControl.Sender sender =
                blobber.accessControl().identify(pathParameter("allocation"), call.credentials(), proof);
        return new Visitor(blobber, sender, call.signed(NodeRequest.SMALL_FORM_BYTES));
    }
}
