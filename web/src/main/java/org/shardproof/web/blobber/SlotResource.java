package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.blobber.ZusBlobberReplies;
import org.shardproof.core.id.AllocationId;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;

/** Where a Züs client asks a blobber about its part of an allocation. */
@Path("/nodes/{node}/allocation")
@Tag(name = "blobber")
@RequestScoped
public class SlotResource extends BlobberResource {
    @GET
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives what the ledger has recorded of the blobber's slot")
    public ZusBlobberReplies.SlotStats slot(@QueryParam("id") String id) {
        return blobber().reading().statistics().of(new AllocationId(id));
    }
}
