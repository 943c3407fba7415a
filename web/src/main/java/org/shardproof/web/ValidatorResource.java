package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.proof.ProofRequest;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.validator.Validator;

/** The validator's route. */
@Path("/nodes/{node}/v1/storage/challenge/new")
@RequestScoped
public class ValidatorResource extends NodeResource {
    @POST
    @Route(
            on = Route.On.VALIDATOR,
            does = "Judges a blobber's proof, and signs a ticket",
            headers = "X-App-Client-ID! X-App-Client-Key! X-App-Request-Hash!",
            body = ProofRequest.class,
            reply = ValidationTicket.class)
    public Response validate(@Context HttpServletRequest http) {
        Validator validator = node(Validator.class);
        try {
            return NodeRequest.json(
                    validator.validate(call().credentials(), http.getInputStream(), http.getContentLengthLong()));
        } catch (IOException e) {
            throw ShardproofException.io("read the request's body", e);
        }
    }
}
