package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.ErrorFormat;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.RouteParameter;

/** A blobber's routes that serve blocks, and take payment for them. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class DownloadResource extends BlobberResource {
    @GET
    @Path("file/download/{allocation}")
    @Allow(Caller.SHARD_READER)
    @RequestLimits(replyInBlocks = true)
    @ErrorFormat(ErrorFormat.Body.TEXT)
    @Operation(summary = "Serves blocks of a shard: bare, or with their proof if X-Verify-Download is true")
    @APIResponseSchema(RangeProof.class)
    public Response download(
            @HeaderParam(Headers.PATH) @DefaultValue("") String path,
            @HeaderParam(Headers.PATH_HASH) @DefaultValue("") String pathHash,
            @HeaderParam(Headers.BLOCK_NUM) @DefaultValue("0") long firstBlock,
            @HeaderParam(Headers.NUM_BLOCKS) @DefaultValue("1") long blockCount,
            @HeaderParam(Headers.MODE) @DefaultValue("") String mode,
            @HeaderParam(Headers.VERIFY_DOWNLOAD) @DefaultValue("false") boolean withProof,
            @HeaderParam(Headers.CONNECTION_ID) @DefaultValue("") String sessionId,
            @HeaderParam(Headers.VALIDATION_ROOT) @DefaultValue("") String validationRoot) {
        Downloads.Wanted wanted = new Downloads.Wanted(
                lookupHash(pathHash, Headers.PATH, path),
                new Hash(validationRoot),
                RouteParameter.isFirstOf(Headers.MODE, mode, "thumbnail", "full"),
                firstBlock,
                blockCount,
                sessionId);
        RangeProof blocks = blobber().reading().downloads().download(readAccess(), wanted);
        if (!withProof) {
            return Responses.bytes(blocks.data());
        }
        return request().credentials().header(HttpHeaders.ACCEPT).contains(RangeProof.PACKED_TYPE)
                ? Responses.bytes(blocks.packed(), MediaType.valueOf(RangeProof.PACKED_TYPE))
                : Response.ok(blocks).build();
    }

    @POST
    @Path("connection/redeem/{allocation}")
    @Allow(Caller.PAYER_WITH_MARKER)
    @ErrorFormat(ErrorFormat.Body.TEXT)
    @Operation(summary = "Buys blocks with a read marker")
    @APIResponseSchema(BlobberReplies.Redeemed.class)
    public Response redeem(
            @HeaderParam(Headers.READ_MARKER) String marker, @HeaderParam(Headers.CONNECTION_ID) String sessionId) {
        BlobberReplies.Redeemed result =
                blobber().reading().payments().buy(sender(), sessionId, Json.parse(marker, ReadMarker.class));
        return result.success()
                ? Response.ok(result).build()
                : Response.status(Response.Status.BAD_REQUEST)
                        .header(Headers.ERROR_CODE, ErrorCode.STALE_READ_MARKER.wire())
                        .entity(result)
                        .build();
    }

    @GET
    @Path("connection/redeem/{allocation}")
    @Allow(Caller.PAYER)
    @ErrorFormat(ErrorFormat.Body.TEXT)
    @Operation(summary = "Gives the sender's latest read marker")
    public BlobberReplies.Redeemed latestReadMarker() {
        return blobber().reading().payments().latest(sender());
    }
}
