package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.Limits;
import org.shardproof.validator.Validator;

/** The validator's route. */
@Path("/nodes/{node}/v1/storage/challenge/new")
@RequestScoped
public class ValidatorResource extends NodeResource {
    @POST
    public Response validate() {
        Call call = call();
        return Call.json(node(Validator.class).validate(call.credentials(), () -> call.body(Limits.PROOF_BYTES)));
    }
}
