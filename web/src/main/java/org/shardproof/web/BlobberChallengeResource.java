package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.blobber.BlobberReplies;

/** A blobber's own record of its challenges. Challenges are public, so this is too. */
@Path("/nodes/{node}/v1/challenge")
@RequestScoped
public class BlobberChallengeResource extends NodeResource {
    @GET
    @Path("timings")
    public Response timings() {
        Call call = call();
        return Call.json(new BlobberReplies.Timings(
                node(Blobber.class).responder().timings(call.optional("challenge"), call.challengeLimit())));
    }
}
