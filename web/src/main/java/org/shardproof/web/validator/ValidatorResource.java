package org.shardproof.web.validator;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBodySchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.Limits;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.validator.Validator;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.NodeResource;
import org.shardproof.web.request.RequestBody;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** A validator's part in proof challenges, availability challenges and samples. */
@Path("/nodes/{node}/v1")
@Tag(name = "validator")
@RequestScoped
public class ValidatorResource extends NodeResource {
    public record TaskForm(@FormParam("task") SampleTask task) implements MultipartForm {}

    @POST
    @Path("storage/challenge/new")
    @Allow(Caller.CHALLENGED_BLOBBER)
    @RequestLimits(traffic = TrafficClass.PROOF, maxBodyBytes = Limits.STREAMED_PROOF_BYTES, bodyCopies = 0)
    @Operation(summary = "Judges a blobber's proof, and signs a ticket")
    @RequestBodySchema(ProofRequest.class)
    public ValidationTicket validate() {
        RequestBody body = request().body();
        return validator().validate(request().credentials(), body.stream(), body.length());
    }

    @GET
    @Path("availability/ballots")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Shows the validator's commitments and votes, as far as each may be shown")
    public Ballot.Batch ballots() {
        return validator().voter().ballots();
    }

    @POST
    @Path("sampling/tasks")
    @Allow(Caller.LEDGER)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Takes a sample to fetch")
    public SampleStatus submitSample(TaskForm form) {
        return validator().checker().submit(form.task());
    }

    @GET
    @Path("sampling/tasks")
    @Allow(Caller.LEDGER)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Reports on a sample")
    public SampleStatus sampleStatus(@QueryParam("id") String id) {
        return validator().checker().status(id);
    }

    private Validator validator() {
        return request().node(Validator.class);
    }
}
