package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.Limits;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Transaction;
import org.shardproof.ledger.Ledger;

/** The ledger's transactions, accounts and rounds. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class ChainResource extends NodeResource {
    @POST
    @Path("transaction/put")
    public Response put() {
        return Call.json(
                node(Ledger.class).accept(Json.parse(call().body(Limits.TRANSACTION_BYTES), Transaction.class)));
    }

    @GET
    @Path("transaction/get/confirmation")
    public Response confirmation() {
        return Call.json(node(Ledger.class).confirmation(call().required("hash")));
    }

    @GET
    @Path("client/get/balance")
    public Response account() {
        return Call.json(node(Ledger.class).account(call().required("client_id")));
    }

    @GET
    @Path("round/get")
    public Response round() {
        return Call.json(node(Ledger.class).round(call().number("round", 0)));
    }
}
