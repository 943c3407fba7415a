package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.Limits;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Transaction;
import org.shardproof.ledger.ChainReads;
import org.shardproof.ledger.Ledger;

/** The ledger's transactions, accounts, rounds and books. */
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
        Call call = call();
        String hash = call.required("hash");
        return Call.json(call.optional("content").equals("lfb") ? chain().progress(hash) : chain().confirmation(hash));
    }

    @GET
    @Path("client/get/balance")
    public Response account() {
        return Call.json(chain().account(call().required("client_id")));
    }

    @GET
    @Path("log/get")
    public Response log() {
        return Call.json(chain().log().rounds(call().number("from", 0)));
    }

    @GET
    @Path("books/get")
    public Response books() {
        Call call = call();
        return Call.json(chain().log().books(call.number("checkpoint", 0), call.optional("after")));
    }

    private ChainReads chain() {
        return node(Ledger.class).chain();
    }
}
