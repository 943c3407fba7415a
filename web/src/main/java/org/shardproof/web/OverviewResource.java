package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.query.OverviewReads;

/** The ledger's reads that sum the network up. */
@Path("/nodes/{node}/v1/screst/" + Transaction.STORAGE_CONTRACT + "/overview")
@RequestScoped
public class OverviewResource extends NodeResource {
    @GET
    @Path("safety")
    @Route(
            on = Route.On.LEDGER,
            does = "Counts files by the further losses that they can take",
            reply = Overview.Safety.class)
    public Response safety() {
        return NodeRequest.json(overview().safety());
    }

    @GET
    @Path("allocations")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a page of allocations, with their slots",
            query = "allocation unhealthy offset",
            reply = Overview.Summaries.class)
    public Response allocations() {
        NodeRequest call = call();
        return NodeRequest.json(
                overview().allocations(call.optional("allocation"), call.flag("unhealthy"), call.offset()));
    }

    @GET
    @Path("entries")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a page of a directory, with the losses that each entry can take",
            by = "the owner or a rebuild",
            query = "allocation! path! offset",
            reply = Overview.Entries.class)
    public Response entries() {
        NodeRequest call = call();
        node(Ledger.class).admitToRecords(call.required("allocation"), call.credentials());
        call.signed(NodeRequest.SMALL_FORM_BYTES);
        return NodeRequest.json(overview().entries(call.required("allocation"), call.required("path"), call.offset()));
    }

    @GET
    @Path("audits")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives the outcomes and latencies of challenges over time",
            query = "blobber seconds",
            reply = Overview.Audits.class)
    public Response audits() {
        NodeRequest call = call();
        return NodeRequest.json(overview().audits(call.optional("blobber"), call.number("seconds", 3600)));
    }

    @GET
    @Path("rebuilds")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a page of the repairs that are under way",
            query = "offset",
            reply = Overview.Rebuilds.class)
    public Response rebuilds() {
        return NodeRequest.json(overview().rebuilds(call().offset()));
    }

    private OverviewReads overview() {
        return node(Ledger.class).overview();
    }
}
