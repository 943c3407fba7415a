package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.io.Json;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleRequest;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.validator.SampleChecker;
import org.shardproof.validator.Validator;

/** A checker's queue, and a blobber's answer to a sample. */
@Path("/nodes/{node}/v1/sampling")
@RequestScoped
public class SamplingResource extends NodeResource {
    @POST
    @Path("tasks")
    @Route(
            on = Route.On.VALIDATOR,
            does = "Takes a sample to fetch",
            by = "the ledger",
            form = "task!",
            reply = SampleStatus.class)
    public Response submit() {
        NodeRequest call = call();
        return NodeRequest.json(checker(call).submit(call.parsed("task", SampleTask.class)));
    }

    @GET
    @Path("tasks")
    @Route(
            on = Route.On.VALIDATOR,
            does = "Reports on a sample",
            by = "the ledger",
            query = "id!",
            reply = SampleStatus.class)
    public Response status() {
        NodeRequest call = call();
        return NodeRequest.json(checker(call).status(call.required("id")));
    }

    @POST
    @Path("blocks")
    @Route(
            on = Route.On.BLOBBER,
            does = "Serves sampled blocks to a checker",
            body = SampleRequest.class,
            reply = RangeProof.class)
    public Response blocks() {
        return NodeRequest.json(
                node(Blobber.class).sample(Json.parse(call().body(NodeRequest.SMALL_FORM_BYTES), SampleRequest.class)));
    }

    private SampleChecker checker(NodeRequest call) {
        SampleChecker checker = node(Validator.class).checker().admitLedger(call.credentials());
        call.signed(NodeRequest.SMALL_FORM_BYTES);
        return checker;
    }
}
