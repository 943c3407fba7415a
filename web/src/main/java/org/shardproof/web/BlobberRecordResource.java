package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.RebuildProgress;

/** A blobber's own record of its challenges and rebuilds. Both are public, so this is too. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class BlobberRecordResource extends NodeResource {
    @GET
    @Path("challenge/timings")
    @Route(
            on = Route.On.BLOBBER,
            does = "Lists the blobber's own record of its challenges",
            query = "challenge limit",
            reply = BlobberReplies.Timings.class)
    public Response timings() {
        NodeRequest call = call();
        return NodeRequest.json(new BlobberReplies.Timings(
                node(Blobber.class).responder().timings(call.optional("challenge"), call.challengeLimit())));
    }

    @GET
    @Path("repair/progress")
    @Route(
            on = Route.On.BLOBBER,
            does = "Says how far a rebuild has come",
            query = "repair_id!",
            reply = RebuildProgress.class)
    public Response progress() {
        return NodeRequest.json(node(Blobber.class).rebuilds().progress(call().required("repair_id")));
    }
}
