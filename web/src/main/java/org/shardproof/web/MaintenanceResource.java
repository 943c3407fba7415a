package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.ledger.Ledger;

/** What a host's operator can have a node do. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class MaintenanceResource extends NodeResource {
    @POST
    @Path("scrub")
    @Route(on = Route.On.HOST, does = "Starts a blobber's scrub", by = "the host's operator", reply = ScrubReport.class)
    public Response scrub() {
        operator();
        return NodeRequest.json(node(Blobber.class).scrubs().start());
    }

    @GET
    @Path("scrub")
    @Route(
            on = Route.On.HOST,
            does = "Reports on a blobber's latest scrub",
            by = "the host's operator",
            reply = ScrubReport.class)
    public Response scrubStatus() {
        operator();
        return NodeRequest.json(node(Blobber.class).scrubs().status());
    }

    @POST
    @Path("scrub/shard")
    @Route(
            on = Route.On.HOST,
            does = "Checks one shard, or one piece of it",
            by = "the host's operator",
            form = "allocation! path! piece",
            reply = ScrubReport.class)
    public Response scrubShard() {
        NodeRequest call = operator();
        Long piece = call.optional("piece").isEmpty() ? null : call.number("piece", 0);
        return NodeRequest.json(
                node(Blobber.class).scrubs().checkNow(call.required("allocation"), call.required("path"), piece));
    }

    @POST
    @Path("repair/tasks")
    @Route(
            on = Route.On.HOST,
            does = "Has a blobber take up a repair order now",
            by = "the host's operator",
            form = "order!",
            reply = RebuildReport.class)
    public Response submitRebuild() {
        RepairOrder order = operator().parsed("order", RepairOrder.class);
        return NodeRequest.json(node(Blobber.class).rebuilds().submit(order));
    }

    @GET
    @Path("repair/tasks")
    @Route(
            on = Route.On.HOST,
            does = "Reports on a rebuild of any allocation",
            by = "the host's operator",
            query = "repair_id!",
            reply = RebuildReport.class)
    public Response rebuildStatus() {
        String id = operator().required("repair_id");
        return NodeRequest.json(node(Blobber.class).rebuilds().report(id));
    }

    @POST
    @Path("backup")
    @Route(
            on = Route.On.HOST,
            does = "Writes a copy of the ledger's database into its folder",
            by = "the host's operator",
            reply = Replies.Backup.class)
    public Response backUp() {
        operator();
        return NodeRequest.json(
                nodes().hosted(pathParameter("node"), Ledger.class).backUp());
    }

    @POST
    @Path("disk/replace")
    @Route(
            on = Route.On.HOST,
            does = "Labels an empty data directory as a blobber's new disk",
            by = "the host's operator")
    public Response replaceDisk() {
        operator();
        nodes().hosted(pathParameter("node"), Blobber.class).replaceDisk();
        return Response.ok().build();
    }

    @POST
    @Path("drill/slow")
    @Route(on = Route.On.HOST, does = "Delays a node's answers", by = "the host's operator", query = "millis")
    public Response slow() {
        nodes().slow(pathParameter("node"), Duration.ofMillis(operator().number("millis", 0)));
        return Response.ok().build();
    }

    private NodeRequest operator() {
        NodeRequest call = call();
        nodes().admitOperator(pathParameter("node"), call.credentials());
        return call.signed(NodeRequest.SMALL_FORM_BYTES);
    }
}
