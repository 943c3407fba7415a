package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ShardBlock;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** A blobber's answers to availability challenges and samples, and its own record of its proof challenges. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class AuditResource extends BlobberResource {
    @POST
    @Path("availability/piece")
    @Allow(Caller.AUDITOR)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Serves a challenged piece to a validator")
    @APIResponseSchema(byte[].class)
    public Response piece(PieceRequest wanted) {
        return Responses.bytes(blobber().reading().auditReads().piece(wanted));
    }

    @POST
    @Path("availability/manifest")
    @Allow(Caller.AUDITOR)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Serves a page of a challenged shard's manifest")
    @APIResponseSchema(byte[].class)
    public Response manifest(@QueryParam("page") @DefaultValue("0") long page, PieceRequest wanted) {
        return Responses.bytes(blobber().reading().auditReads().manifest(wanted, page));
    }

    @POST
    @Path("sampling/blocks")
    @Allow(Caller.AUDITOR)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Serves sampled blocks to a checker")
    public RangeProof sample(@QueryParam("sample") @DefaultValue("0") long index, SampleRequest wanted) {
        return blobber().sample(wanted, index);
    }

    @POST
    @Path("handover/block/{allocation}")
    @Allow(Caller.FORMER_HOLDER)
    @Operation(summary = "Shows a block to a slot's former holder, which deletes its own only then")
    public RangeProof handover(ShardBlock wanted) {
        return blobber().reading().auditReads().block(terms().allocationId(), wanted);
    }

    @GET
    @Path("challenge/timings")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists the blobber's own record of its challenges")
    public BlobberReplies.Timings timings(
            @QueryParam("challenge") @DefaultValue("") String challengeId,
            @QueryParam("limit") @DefaultValue(Parameters.CHALLENGES) long limit) {
        return new BlobberReplies.Timings(blobber().responder().timings(challengeId, Parameters.challengeLimit(limit)));
    }
}
