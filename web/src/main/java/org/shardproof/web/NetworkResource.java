package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.ledger.Ledger;

/** Where a Züs client finds the chain. */
@Path("/nodes/{node}/network")
@RequestScoped
public class NetworkResource extends NodeResource {
    @GET
    @Route(on = Route.On.LEDGER, does = "Gives the ledger's address and public key", reply = Replies.Network.class)
    public Response network() {
        return NodeRequest.json(node(Ledger.class).chain().network());
    }
}
