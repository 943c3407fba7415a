package org.shardproof.web.ledger;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;

/** Where a Züs client finds the chain. */
@Path("/nodes/{node}/network")
@Tag(name = "ledger")
@RequestScoped
public class NetworkResource extends LedgerResource {
    @GET
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the ledger's address and public key")
    public Replies.Network network() {
        return ledger().chain().network();
    }
}
