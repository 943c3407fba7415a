package org.shardproof.web.ledger;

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
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.reply.ZusReplies;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** The ledger's transactions, accounts, rounds and books. */
@Path("/nodes/{node}/v1")
@Tag(name = "ledger")
@RequestScoped
public class ChainResource extends LedgerResource {
    /** A transaction is JSON within JSON, and is in memory in both forms. */
    @POST
    @Path("transaction/put")
    @Allow(Caller.SIGNER_OF_TRANSACTION)
    @RequestLimits(traffic = TrafficClass.CONTROL, maxBodyBytes = Limits.TRANSACTION_BYTES, bodyCopies = 2)
    @Operation(summary = "Takes a signed transaction, and answers once it is on disk")
    public Replies.Accepted put(Transaction transaction) {
        return ledger().accept(transaction);
    }

    @POST
    @Path("withdrawal")
    @Allow(Caller.SIGNER_OF_TRANSACTION)
    @Operation(summary = "Takes the owner's signed withdrawal of notices, and answers once it is on disk")
    public Withdrawal withdraw(Withdrawal withdrawal) {
        ledger().withdraw(withdrawal);
        return withdrawal;
    }

    @GET
    @Path("transaction/get/confirmation")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Shows that a round has run a transaction")
    @APIResponseSchema(Confirmation.class)
    public Response confirmation(
            @QueryParam("hash") String hash, @QueryParam("content") @DefaultValue("") String content) {
        return Response.ok(
                        content.equals("lfb")
                                ? viewer().see(ledger().chain().progress(new Hash(hash)))
                                : viewer().see(ledger().chain().confirmation(new Hash(hash))))
                .build();
    }

    @GET
    @Path("block/get")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives a round's header")
    public ZusReplies.Header header(
            @QueryParam("round") long round, @QueryParam("content") @DefaultValue("header") String content) {
        ShardproofException.require(
                content.equals("header"), ErrorCode.INVALID_PARAMETERS, "content is header; log/get has whole rounds");
        return ledger().chain().forZus().header(round);
    }

    @GET
    @Path("fees_table")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Tells a Züs client that no transaction has a fee")
    public ZusReplies.Fees fees() {
        return ledger().chain().forZus().fees();
    }

    @GET
    @Path("client/get/balance")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives a wallet's balance and nonce")
    public Replies.Account account(@QueryParam("client_id") String clientId) {
        return ledger().chain().account(clientId);
    }

    @GET
    @Path("log/get")
    @Allow(Caller.ANYBODY)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives whole rounds of the public log")
    public PublicLog.Page log(@QueryParam("from") @DefaultValue("0") long from) {
        return ledger().chain().log(viewer()).rounds(from);
    }

    @GET
    @Path("books/get")
    @Allow(Caller.ANYBODY)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives a page of the books, now or at a checkpoint")
    public BookPage books(
            @QueryParam("checkpoint") @DefaultValue("0") long checkpoint,
            @QueryParam("after") @DefaultValue("") String after) {
        return ledger().chain().log().books(checkpoint, after);
    }
}
