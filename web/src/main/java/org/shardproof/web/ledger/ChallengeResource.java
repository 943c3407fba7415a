package org.shardproof.web.ledger;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.proof.Challenge;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** The storage contract's reads about proof challenges and availability challenges. */
@Path(LedgerResource.CONTRACT)
@Tag(name = "ledger")
@RequestScoped
public class ChallengeResource extends LedgerResource {
    @GET
    @Path("openchallenges")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Lists a blobber's open proof challenges, oldest first")
    public Replies.OpenChallenges openChallenges(
            @QueryParam("blobber") String blobberId,
            @QueryParam("from") @DefaultValue("0") long from,
            @QueryParam("limit") @DefaultValue(Parameters.CHALLENGES) long limit) {
        return viewer().see(ledger().openChallenges(new NodeId(blobberId), from, Parameters.challengeLimit(limit)));
    }

    @GET
    @Path("getchallenge")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives a proof challenge, with its outcome")
    public Challenge challenge(@QueryParam("blobber") String blobberId, @QueryParam("challenge") String id) {
        return viewer().see(ledger().challenge(new NodeId(blobberId), id));
    }

    @GET
    @Path("challenges")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists the latest proof challenges, with their tickets and payouts")
    public Replies.Challenges challenges(
            @QueryParam("blobber") @DefaultValue("") String blobberId,
            @QueryParam("allocation") @DefaultValue("") String allocationId,
            @QueryParam("challenge") @DefaultValue("") String id,
            @QueryParam("failed") @DefaultValue("false") boolean failedOnly,
            @QueryParam("from") @DefaultValue("0") long from,
            @QueryParam("to") @DefaultValue(Parameters.NO_END) long to,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue(Parameters.CHALLENGES) long limit) {
        Listing listing =
                new Listing(failedOnly, from, to, Parameters.offset(offset), Parameters.challengeLimit(limit));
        return viewer().see(ledger().challenges(new NodeId(blobberId), new AllocationId(allocationId), id, listing));
    }

    @GET
    @Path("openavailability")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Lists the availability challenges that await a validator's vote")
    public Replies.OpenAvailability openAvailability(@QueryParam("validator") String validatorId) {
        return viewer().see(ledger().openAvailability(new NodeId(validatorId)));
    }

    @GET
    @Path("availability")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives an availability challenge, with its certificate")
    public Replies.Availability availability(@QueryParam("challenge") String id) {
        return viewer().see(ledger().availability(id));
    }

    @GET
    @Path("availabilities")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists the latest availability challenges")
    public Replies.Availabilities availabilities(
            @QueryParam("failed") @DefaultValue("false") boolean failedOnly,
            @QueryParam("from") @DefaultValue("0") long from,
            @QueryParam("to") @DefaultValue(Parameters.NO_END) long to,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue(Parameters.CHALLENGES) long limit) {
        Listing listing =
                new Listing(failedOnly, from, to, Parameters.offset(offset), Parameters.challengeLimit(limit));
        return viewer().see(ledger().availabilities(listing));
    }
}
