package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.ledger.Transaction;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.Ledger;

/** The storage contract's reads. */
@Path("/nodes/{node}/v1/screst/" + Transaction.STORAGE_CONTRACT)
@RequestScoped
public class ContractResource extends NodeResource {

    @GET
    @Path("nodes")
    public Response registered() {
        return Call.json(node(Ledger.class).nodes());
    }

    @GET
    @Path("allocation")
    public Response allocation() {
        return Call.json(node(Ledger.class).allocation(call().required("allocation")));
    }

    @GET
    @Path("allocations")
    public Response allocations() {
        return Call.json(node(Ledger.class).allocations(call().required("client")));
    }

    @GET
    @Path("openchallenges")
    public Response openChallenges() {
        Call call = call();
        return Call.json(node(Ledger.class)
                .openChallenges(call.required("blobber"), call.number("from", 0), call.challengeLimit()));
    }

    @GET
    @Path("challenges")
    public Response challenges() {
        Call call = call();
        return Call.json(node(Ledger.class)
                .challenges(
                        call.optional("blobber"),
                        call.optional("allocation"),
                        call.optional("challenge"),
                        call.challengeLimit()));
    }

    @GET
    @Path("openavailability")
    public Response openAvailability() {
        return Call.json(node(Ledger.class).openAvailability(call().required("validator")));
    }

    @GET
    @Path("availability")
    public Response availability() {
        return Call.json(node(Ledger.class).availability(call().required("challenge")));
    }

    @GET
    @Path("availabilities")
    public Response availabilities() {
        return Call.json(node(Ledger.class).availabilities(call().challengeLimit()));
    }

    @GET
    @Path("events")
    public Response events() {
        return Call.json(node(Ledger.class).events(call().required("node")));
    }

    @GET
    @Path("unrebuilt")
    public Response unrebuilt() {
        return Call.json(node(Ledger.class).unrebuilt(admittedToRecords().required("allocation")));
    }

    @GET
    @Path("providers")
    public Response providers() {
        return Call.json(node(Ledger.class).providers());
    }

    @GET
    @Path("storage-config")
    public Response config() {
        return Call.json(node(Ledger.class).chain().config());
    }

    @GET
    @Path("getReadPoolStat")
    public Response readPool() {
        return Call.json(node(Ledger.class).chain().readPool(call().required("client_id")));
    }

    @GET
    @Path("getchallenge")
    public Response challenge() {
        Call call = call();
        return Call.json(node(Ledger.class).challenge(call.required("blobber"), call.required("challenge")));
    }

    @GET
    @Path("openrepairs")
    public Response openRepairs() {
        return Call.json(node(Ledger.class).openRepairs(call().required("blobber")));
    }

    @GET
    @Path("repairs")
    public Response repairs() {
        return Call.json(node(Ledger.class).repairs(call().required("allocation")));
    }

    @GET
    @Path("objects")
    public Response objects() {
        Call call = call();
        if (call.optional("auth_token").isEmpty()) {
            admittedToRecords();
        } else {
            admittedToShared();
        }
        return Call.json(node(Ledger.class)
                .objects(call.required("allocation"), call.optional("path_hash"), call.optional("after")));
    }

    @GET
    @Path("sharedobject")
    public Response sharedObject() {
        return Call.json(admittedToShared());
    }

    @GET
    @Path("share")
    public Response share() {
        Call call = call();
        return Call.json(node(Ledger.class).share(call.required("allocation"), call.required("ticket_hash")));
    }

    @GET
    @Path("shares")
    public Response shares() {
        return Call.json(node(Ledger.class).shares(admittedToRecords().required("allocation")));
    }

    @GET
    @Path("latestreadmarker")
    public Response latestReadMarker() {
        Call call = call();
        return node(Ledger.class)
                .latestReadMarker(call.required("allocation"), call.required("blobber"), call.required("client"))
                .map(Call::json)
                .orElseGet(() -> Call.json(new Replies.Nothing()));
    }

    @GET
    @Path("getBlobber")
    public Response blobber() {
        return Call.json(node(Ledger.class).provider(call().required("blobber_id")));
    }

    @GET
    @Path("blobber_allocations")
    public Response allocationsHeld() {
        Call call = call();
        return Call.json(node(Ledger.class).allocationsHeldBy(call.required("blobber"), call.optional("after")));
    }

    @GET
    @Path("placement")
    public Response placement() {
        Call call = admittedToRecords();
        return Call.json(node(Ledger.class).placement(call.required("allocation"), call.required("path_hash")));
    }

    @GET
    @Path("status")
    public Response status() {
        return Call.json(node(Ledger.class).status(call().optional("client")));
    }

    private Call admittedToRecords() {
        Call call = call();
        node(Ledger.class).admitToRecords(call.required("allocation"), call.credentials());
        return call.signed(Call.SMALL_FORM_BYTES);
    }

    private ObjectRecord admittedToShared() {
        Call call = call().signed(Call.SMALL_FORM_BYTES);
        return node(Ledger.class)
                .admitToShared(
                        call.required("allocation"),
                        call.required("path_hash"),
                        call.required("auth_token"),
                        call.credentials());
    }
}
