package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.ledger.RepairOrder;

/** What a host's operator can have a blobber do. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class UpkeepResource extends NodeResource {
    @POST
    @Path("scrub")
    public Response scrub() {
        operator();
        return Call.json(node(Blobber.class).scrubs().start());
    }

    @GET
    @Path("scrub")
    public Response scrubStatus() {
        operator();
        return Call.json(node(Blobber.class).scrubs().status());
    }

    @POST
    @Path("scrub/shard")
    public Response scrubShard() {
        Call call = operator();
        Long piece = call.optional("piece").isEmpty() ? null : call.number("piece", 0);
        return Call.json(
                node(Blobber.class).scrubs().checkNow(call.required("allocation"), call.required("path"), piece));
    }

    @POST
    @Path("repair/tasks")
    public Response submitRebuild() {
        RepairOrder order = operator().parsed("order", RepairOrder.class);
        return Call.json(node(Blobber.class).rebuilds().submit(order));
    }

    @GET
    @Path("repair/tasks")
    public Response rebuildStatus() {
        String id = operator().required("repair_id");
        return Call.json(node(Blobber.class).rebuilds().report(id));
    }

    @POST
    @Path("disk/replace")
    public Response replaceDisk() {
        operator();
        nodes().hosted(pathParameter("node"), Blobber.class).replaceDisk();
        return Response.ok().build();
    }

    @POST
    @Path("drill/slow")
    public Response slow() {
        nodes().slow(pathParameter("node"), Duration.ofMillis(operator().number("millis", 0)));
        return Response.ok().build();
    }

    private Call operator() {
        Call call = call();
        nodes().admitOperator(pathParameter("node"), call.credentials());
        return call.signed(Call.SMALL_FORM_BYTES);
    }
}
