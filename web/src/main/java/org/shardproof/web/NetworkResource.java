package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.ledger.Ledger;

/** Where a Züs client finds the chain. */
@Path("/nodes/{node}/network")
@RequestScoped
public class NetworkResource extends NodeResource {
    @GET
    public Response network() {
        return Call.json(node(Ledger.class).chain().network());
    }
}
