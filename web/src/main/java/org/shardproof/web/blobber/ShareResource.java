package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.route.MultipartForm;

/** A blobber's routes that register and revoke tickets. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class ShareResource extends BlobberResource {
    public record TicketForm(
            @FormParam("auth_ticket") String ticket,
            @FormParam("available_after") @DefaultValue("") String availableAfter)
            implements MultipartForm {}

    @POST
    @Path("marketplace/shareinfo/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Registers a ticket")
    public BlobberReplies.Shared share(TicketForm form) {
        return blobber()
                .reading()
                .shares()
                .register(
                        terms(),
                        AuthTicket.parse(form.ticket()),
                        Parameters.time("available_after", form.availableAfter()));
    }

    @DELETE
    @Path("marketplace/shareinfo/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Revokes the tickets for a path and a recipient")
    public BlobberReplies.Revoked revoke(
            @QueryParam("path") @DefaultValue("") String path,
            @QueryParam("path_hash") @DefaultValue("") String pathHash,
            @QueryParam("refereeClientID") @DefaultValue("") String recipientId) {
        return blobber().reading().shares().revoke(terms(), lookupHash(pathHash, "path", path), recipientId);
    }
}
