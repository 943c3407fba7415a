package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** A blobber's routes that stage shards in an upload session. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class UploadResource extends BlobberResource {
    public record UploadForm(
            @FormParam("uploadMeta") UploadMeta meta,
            @FormParam("connection_id") String sessionId,
            @FormParam(SHARD) byte[] shard,
            @FormParam(THUMBNAIL) byte[] thumbnail)
            implements MultipartForm {}

    public record DistributeForm(
            @FormParam("connection_id") String sessionId,
            @FormParam("uploadMeta") UploadMeta meta,
            @FormParam("handover") ForwardRequest forward,
            @FormParam(SHARD) byte[] segments,
            @FormParam(THUMBNAIL) byte[] thumbnail)
            implements MultipartForm {}

    public record PiecesForm(
            @FormParam("connection_id") String sessionId,
            @FormParam("uploadMeta") UploadMeta meta,
            @FormParam(SHARD) byte[] pieces)
            implements MultipartForm {}

    @POST
    @Path("connection/create/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Opens a connection, or says how far its uploads have come")
    public BlobberReplies.SessionState open(SessionForm form) {
        return blobber().writing().uploads().open(terms(), form.sessionId());
    }

    @DELETE
    @Path("connection/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Drops what a connection has staged")
    public Response abandon(@QueryParam("connection_id") String sessionId) {
        blobber().writing().sessions().abandon(terms().allocationId(), sessionId);
        return Responses.empty();
    }

    @POST
    @Path("file/upload/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(maxBodyBytes = Limits.BODY_BYTES)
    @Operation(summary = "Stages a part of a new file's shard")
    public BlobberReplies.Staged upload(UploadForm form) {
        return receive(form, false);
    }

    @PUT
    @Path("file/upload/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(maxBodyBytes = Limits.BODY_BYTES)
    @Operation(summary = "Stages a part of a shard, which may replace a file")
    public BlobberReplies.Staged update(UploadForm form) {
        return receive(form, true);
    }

    @POST
    @Path("file/distribute/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(maxBodyBytes = Limits.BODY_BYTES)
    @Operation(summary = "Has the primary code a part of a file, and hand the pieces on")
    public ForwardRequest.Reply distribute(DistributeForm form) {
        return blobber()
                .writing()
                .primaryUploads()
                .receive(terms(), form.sessionId(), form.meta(), form.segments(), form.thumbnail(), form.forward());
    }

    @POST
    @Path("file/pieces/{allocation}")
    @Allow(Caller.PRIMARY)
    @RequestLimits(traffic = TrafficClass.RELAY, maxBodyBytes = Limits.BODY_BYTES)
    @Operation(summary = "Stages pieces that the primary has coded")
    public Response pieces(PiecesForm form) {
        blobber().writing().uploads().receiveFromPrimary(terms(), form.sessionId(), form.meta(), form.pieces());
        return Responses.empty();
    }

    private BlobberReplies.Staged receive(UploadForm form, boolean replace) {
        return blobber()
                .writing()
                .uploads()
                .receive(terms(), form.sessionId(), form.meta(), form.shard(), form.thumbnail(), replace);
    }
}
