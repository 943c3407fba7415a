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
import org.shardproof.core.tree.RemotePath;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.route.MultipartForm;

/** A blobber's routes that stage changes to the tree in an upload session. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class EditResource extends BlobberResource {
    public record RenameForm(
            @FormParam("connection_id") String sessionId,
            @FormParam("path") String path,
            @FormParam("new_name") String newName)
            implements MultipartForm {}

    public record DestinationForm(
            @FormParam("connection_id") String sessionId,
            @FormParam("path") String path,
            @FormParam("dest") String directory,
            @FormParam("new_name") @DefaultValue("") String newName)
            implements MultipartForm {}

    public record DirectoryForm(
            @FormParam("connection_id") String sessionId,
            @FormParam("dir_path") String path,
            @FormParam("custom_meta") @DefaultValue("") String customMeta,
            @FormParam("may_exist") @DefaultValue("false") boolean mayExist)
            implements MultipartForm {}

    @DELETE
    @Path("file/upload/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Stages a removal")
    public BlobberReplies.Staged delete(
            @QueryParam("connection_id") String sessionId, @QueryParam("path") String path) {
        return blobber().writing().edits().delete(terms(), sessionId, new RemotePath(path));
    }

    @POST
    @Path("file/rename/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Stages a new name")
    public BlobberReplies.Staged rename(RenameForm form) {
        return blobber()
                .writing()
                .edits()
                .rename(terms(), form.sessionId(), new RemotePath(form.path()), form.newName());
    }

    @POST
    @Path("file/move/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Stages a move into the directory dest")
    public BlobberReplies.Staged move(DestinationForm form) {
        return blobber()
                .writing()
                .edits()
                .move(
                        terms(),
                        form.sessionId(),
                        new RemotePath(form.path()),
                        new RemotePath(form.directory()),
                        form.newName());
    }

    @POST
    @Path("file/copy/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Stages a copy into the directory dest")
    public BlobberReplies.Staged copy(DestinationForm form) {
        return blobber()
                .writing()
                .edits()
                .copy(
                        terms(),
                        form.sessionId(),
                        new RemotePath(form.path()),
                        new RemotePath(form.directory()),
                        form.newName());
    }

    @POST
    @Path("dir/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Stages a directory")
    public BlobberReplies.Staged mkdir(DirectoryForm form) {
        return blobber()
                .writing()
                .edits()
                .mkdir(terms(), form.sessionId(), new RemotePath(form.path()), form.customMeta(), form.mayExist());
    }
}
