package org.shardproof.web;

import java.util.function.BiPredicate;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.holding.Gate;
import org.shardproof.blobber.holding.Terms;

/** What a blobber's routes start from. Admitting the sender is the only way to get an allocation's terms. */
public abstract class BlobberResource extends NodeResource {
    record Owner(Blobber blobber, Terms terms, NodeRequest call) {
        String connection() {
            return call.required("connection_id");
        }
    }

    record Visitor(Blobber blobber, Gate.Sender sender, NodeRequest call) {
        String lookupHash(String pathName, String hashName) {
            return call.optional(hashName).isEmpty()
                    ? sender.terms().lookupHash(call.required(pathName))
                    : call.optional(hashName);
        }
    }

    Owner owner() {
        return owner(Gate.Proof.HEADER);
    }

    Owner owner(Gate.Proof proof) {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        Terms terms = blobber.gate().admitOwner(pathParameter("allocation"), call.credentials(), proof);
        return new Owner(blobber, terms, call.signed(NodeRequest.OWNERS_FORM_BYTES));
    }

    /** {@code other} lets a sender in that is neither. */
    Visitor ownerOrRebuild(BiPredicate<Blobber, Gate.Sender> other) {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        Gate.Sender sender =
                blobber.gate().identify(pathParameter("allocation"), call.credentials(), Gate.Proof.HEADER);
        if (!sender.isOwner() && !other.test(blobber, sender) && !blobber.gate().isRebuilding(sender)) {
            throw Gate.noAuthority();
        }
        return new Visitor(blobber, sender, call.signed(NodeRequest.SMALL_FORM_BYTES));
    }

    /** Any wallet gets this far, since its ticket may be in the form. */
    Visitor visitor(Gate.Proof proof) {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        Gate.Sender sender = blobber.gate().identify(pathParameter("allocation"), call.credentials(), proof);
        return new Visitor(blobber, sender, call.signed(NodeRequest.SMALL_FORM_BYTES));
    }
}
