package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.backup.BackupCopy;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;

/** A blobber's routes for the copies that it keeps of the ledger's backups. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class BackupResource extends BlobberResource {
    public record PartForm(
            @FormParam("copy") BackupCopy copy,
            @FormParam("offset") long offset,
            @FormParam(SHARD) byte[] part) implements MultipartForm {}

    @POST
    @Path("ledger-backups")
    @Allow(Caller.OWN_LEDGER)
    @RequestLimits(maxBodyBytes = BackupCopy.TRANSFER_BYTES + Limits.SMALL_BODY_BYTES)
    @Operation(summary = "Takes a part of an encrypted backup of the ledger")
    public Response receive(PartForm form) {
        blobber().backups().receive(form.copy(), form.offset(), form.part());
        return Responses.empty();
    }

    @GET
    @Path("ledger-backups")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists the backups that are kept under a tag")
    public BackupCopy.Listing list(@QueryParam("tag") String tag) {
        return blobber().backups().list(new Hash(tag));
    }

    @GET
    @Path("ledger-backups/part")
    @Allow(Caller.ANYBODY)
    @RequestLimits(replyBytes = BackupCopy.TRANSFER_BYTES)
    @Operation(summary = "Gives a part of an encrypted backup")
    public Response part(
            @QueryParam("tag") String tag, @QueryParam("name") String name, @QueryParam("offset") long offset) {
        return Responses.bytes(blobber().backups().read(new Hash(tag), name, offset));
    }
}
