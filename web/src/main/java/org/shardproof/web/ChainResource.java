package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.Limits;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.query.ChainReads;

/** The ledger's transactions, accounts, rounds and books. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class ChainResource extends NodeResource {
    @POST
    @Path("transaction/put")
    @Route(
            on = Route.On.LEDGER,
            does = "Takes a signed transaction, and answers once it is on disk",
            body = Transaction.class,
            reply = Replies.Accepted.class)
    public Response put() {
        return NodeRequest.json(
                node(Ledger.class).accept(Json.parse(call().body(Limits.TRANSACTION_BYTES), Transaction.class)));
    }

    @GET
    @Path("transaction/get/confirmation")
    @Route(
            on = Route.On.LEDGER,
            does = "Shows that a round has run a transaction",
            query = "hash! content",
            reply = Confirmation.class)
    public Response confirmation() {
        NodeRequest call = call();
        String hash = call.required("hash");
        return NodeRequest.json(
                call.optional("content").equals("lfb")
                        ? viewer().see(chain().progress(hash))
                        : viewer().see(chain().confirmation(hash)));
    }

    @GET
    @Path("client/get/balance")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a wallet's balance and nonce",
            query = "client_id!",
            reply = Replies.Account.class)
    public Response account() {
        return NodeRequest.json(chain().account(call().required("client_id")));
    }

    @GET
    @Path("log/get")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives whole rounds of the public log",
            query = "from",
            reply = PublicLog.Page.class)
    public Response log() {
        return NodeRequest.json(chain().log(viewer()).rounds(call().number("from", 0)));
    }

    @GET
    @Path("books/get")
    @Route(
            on = Route.On.LEDGER,
            does = "Gives a page of the books, now or at a checkpoint",
            query = "checkpoint after",
            reply = BookPage.class)
    public Response books() {
        NodeRequest call = call();
        return NodeRequest.json(chain().log().books(call.number("checkpoint", 0), call.optional("after")));
    }

    private ChainReads chain() {
        return node(Ledger.class).chain();
    }
}
