package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.verify.PageStore;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;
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
    public record ProbesForm(
            @FormParam("asked") Probe.Batch asked,
            @FormParam("connection_id") @DefaultValue("") String sessionId) implements MultipartForm {}

    public record InspectionForm(
            @FormParam("path_hash") String pathHash,
            @FormParam("probe") Probe probe) implements MultipartForm {}

    public record PageForm(
            @FormParam("name") String name,
            @FormParam(SHARD) byte[] page) implements MultipartForm {}

    public record RemovalForm(@FormParam("names") PageStore.Listing names) implements MultipartForm {}

    @POST
    @Path("verify/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(replyBytes = Probe.BYTES_PER_REQUEST)
    @Operation(summary = "Serves leaves and blocks of many shards, with their proofs")
    @APIResponseSchema(byte[].class)
    public Response verify(ProbesForm form) {
        ReadAuthorizer.Access owner =
                new ReadAuthorizer.Access(terms(), terms().owner().id(), null, false);
        return Responses.bytes(
                blobber().reading().probes().answer(owner, form.asked(), form.sessionId()).stream()
                        .flatMap(answer -> answer.packed().stream())
                        .toList(),
                MediaType.APPLICATION_OCTET_STREAM_TYPE);
    }

    @POST
    @Path("verify/inspect/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Checks blocks that failed the owner's probe, and reports a loss if it finds one")
    public ProbeAnswer.Admission inspect(InspectionForm form) {
        return blobber().reading().probes().inspect(terms().allocationId(), new Hash(form.pathHash()), form.probe());
    }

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
