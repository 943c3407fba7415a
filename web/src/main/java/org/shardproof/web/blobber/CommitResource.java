package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.blobber.commit.WriteLocks;
import org.shardproof.blobber.upload.UploadSessions;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.ErrorFormat;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;

/** A blobber's routes that lock an allocation, and commit or undo what was staged. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class CommitResource extends BlobberResource {
    /** A rebuild has no upload session. */
    public record LockForm(
            @FormParam("connection_id") @DefaultValue("") String sessionId,
            @FormParam("version") @DefaultValue("-1") long seenVersion)
            implements MultipartForm {}

    public record CommitForm(
            @FormParam("write_marker") WriteMarker marker,
            @FormParam("connection_id") String sessionId,
            @FormParam("file_id_meta") @DefaultValue("") String fileIds)
            implements MultipartForm {}

    public record RollbackForm(
            @FormParam("write_marker") WriteMarker marker,
            @FormParam("connection_id") @DefaultValue("") String sessionId)
            implements MultipartForm {}

    @POST
    @Path("writemarker/lock/{allocation}")
    @Allow(Caller.OWNER_OR_REBUILD)
    @ErrorFormat(ErrorFormat.Body.TEXT)
    @Operation(summary = "Takes or renews the write lock, for 30 seconds")
    public BlobberReplies.LockState lock(LockForm form) {
        WriteLocks locks = blobber().writing().locks();
        return sender().isOwner()
                ? locks.lock(
                        terms(),
                        UploadSessions.checkId(Parameters.require("connection_id", form.sessionId())),
                        form.seenVersion())
                : locks.lockForRebuild(terms(), new NodeId(sender().id()));
    }

    @DELETE
    @Path("writemarker/lock/{allocation}/{connection}")
    @Allow(Caller.LOCK_HOLDER)
    @ErrorFormat(ErrorFormat.Body.TEXT)
    @Operation(summary = "Frees the write lock")
    public Response unlock(@PathParam("connection") String sessionId) {
        WriteLocks locks = blobber().writing().locks();
        if (sender().isOwner()) {
            locks.unlock(terms(), sessionId);
        } else {
            locks.unlockForRebuild(terms(), new NodeId(sender().id()));
        }
        return Responses.empty();
    }

    @POST
    @Path("connection/commit/{allocation}")
    @Allow(Caller.OWNER_WITH_MARKER)
    @RequestLimits(maxBodyBytes = Limits.BODY_BYTES)
    @ErrorFormat(ErrorFormat.Body.JSON_WITHOUT_CODE)
    @Operation(summary = "Commits what a connection has staged")
    public BlobberReplies.Committed commit(CommitForm form) {
        Map<RemotePath, String> fileIds = form.fileIds().matches("(null)?")
                ? Map.of()
                : Json.parse(form.fileIds(), FileIdMeta.class).ids();
        return blobber().writing().committer().commit(terms(), form.sessionId(), form.marker(), fileIds);
    }

    @POST
    @Path("connection/rollback/{allocation}")
    @Allow(Caller.OWNER_WITH_MARKER)
    @ErrorFormat(ErrorFormat.Body.JSON_WITHOUT_CODE)
    @Operation(summary = "Undoes the latest commit")
    public BlobberReplies.Committed rollback(RollbackForm form) {
        return blobber().writing().committer().rollback(terms(), form.sessionId(), form.marker());
    }

    @POST
    @Path("connection/refresh/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Stores the staged shards that the tree names already")
    public Response refresh(SessionForm form) {
        blobber().writing().committer().refresh(terms(), form.sessionId());
        return Responses.empty();
    }

    @GET
    @Path("file/latestwritemarker/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Gives the last two write markers")
    public BlobberReplies.LatestMarkers latestMarkers() {
        return blobber().writing().committer().latestMarkers(terms());
    }
}
