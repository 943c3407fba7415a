package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.verify.PageStore;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;

/** A blobber's routes for an owner's own checks, and for its copy of their record. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class VerifyResource extends BlobberResource {
    public record PageForm(
            @FormParam("name") String name,
            @FormParam(SHARD) byte[] page) implements MultipartForm {}

    public record RemovalForm(@FormParam("names") PageStore.Listing names) implements MultipartForm {}

    @GET
    @Path("checks/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Lists the pages of the owner's record of checks")
    public PageStore.Listing pages() {
        return blobber().checkCopies().list(terms().allocationId());
    }

    @GET
    @Path("checks/page/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(replyBytes = PageStore.PAGE_BYTES)
    @Operation(summary = "Gives a sealed page of the record of checks")
    @APIResponseSchema(byte[].class)
    public Response page(@QueryParam("name") String name) {
        return Responses.bytes(blobber().checkCopies().read(terms().allocationId(), new Hash(name)));
    }

    @POST
    @Path("checks/page/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(maxBodyBytes = PageStore.PAGE_BYTES + Limits.SMALL_BODY_BYTES)
    @Operation(summary = "Takes a sealed page of the record of checks")
    public Response addPage(PageForm form) {
        blobber().checkCopies().add(terms().allocationId(), new Hash(form.name()), form.page());
        return Responses.empty();
    }

    @POST
    @Path("checks/remove/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Removes pages of the record of checks that others have replaced")
    public Response removePages(RemovalForm form) {
        blobber().checkCopies().remove(terms().allocationId(), form.names().pages());
        return Responses.empty();
    }
}
