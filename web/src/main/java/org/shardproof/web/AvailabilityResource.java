package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.availability.Ballot;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.io.Json;
import org.shardproof.validator.Validator;

/** A blobber's answers to an availability challenge, and a validator's ballots on it. */
@Path("/nodes/{node}/v1/availability")
@RequestScoped
public class AvailabilityResource extends NodeResource {
    @POST
    @Path("piece")
    @Route(
            on = Route.On.BLOBBER,
            does = "Serves a challenged piece to a validator",
            body = PieceRequest.class,
            reply = byte[].class)
    public Response piece() {
        return NodeRequest.bytes(node(Blobber.class).reading().auditReads().piece(request(call())));
    }

    @POST
    @Path("manifest")
    @Route(
            on = Route.On.BLOBBER,
            does = "Serves a page of a challenged shard's manifest",
            query = "page",
            body = PieceRequest.class,
            reply = byte[].class)
    public Response manifest() {
        NodeRequest call = call();
        return NodeRequest.bytes(
                node(Blobber.class).reading().auditReads().manifest(request(call), call.number("page", 0)));
    }

    @GET
    @Path("ballots")
    @Route(
            on = Route.On.VALIDATOR,
            does = "Shows the validator's commitments and votes, as far as each may be shown",
            reply = Ballot.Batch.class)
    public Response ballots() {
        return NodeRequest.json(node(Validator.class).voter().ballots());
    }

    private static PieceRequest request(NodeRequest call) {
        return Json.parse(call.body(NodeRequest.SMALL_FORM_BYTES), PieceRequest.class);
    }
}
