package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.commit.WriteLocks;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.upload.UploadSessions;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.marker.WriteMarker;

/** The blobber's routes that stage and commit changes. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class BlobberWriteResource extends BlobberResource {
    @POST
    @Path("connection/create/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Opens a connection, or says how far its uploads have come",
            by = "the owner",
            form = "connection_id!",
            reply = BlobberReplies.SessionState.class)
    public Response connect() {
        Owner in = owner();
        return NodeRequest.json(writing(in).uploads().open(in.terms(), in.connection()));
    }

    @DELETE
    @Path("connection/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Drops what a connection has staged",
            by = "the owner",
            query = "connection_id!")
    public Response abandon() {
        Owner in = owner();
        writing(in).sessions().abandon(in.terms().allocationId(), in.connection());
        return Response.ok().build();
    }

    @POST
    @Path("file/upload/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a part of a new file's shard",
            by = "the owner",
            form = "connection_id! uploadMeta! uploadFile uploadThumbnailFile",
            reply = BlobberReplies.Staged.class)
    public Response upload() {
        return receive(false);
    }

    @PUT
    @Path("file/upload/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a part of a shard, which may replace a file",
            by = "the owner",
            form = "connection_id! uploadMeta! uploadFile uploadThumbnailFile",
            reply = BlobberReplies.Staged.class)
    public Response update() {
        return receive(true);
    }

    @POST
    @Path("file/distribute/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Has the primary code a part of a file, and hand the pieces on",
            by = "the owner",
            form = "connection_id! uploadMeta! handover! uploadFile uploadThumbnailFile",
            reply = ForwardRequest.Reply.class)
    public Response distribute() {
        Owner in = owner();
        NodeRequest call = in.call();
        return NodeRequest.json(writing(in)
                .primaryUploads()
                .receive(
                        in.terms(),
                        in.connection(),
                        call.parsed("uploadMeta", UploadMeta.class),
                        call.file(NodeRequest.SHARD),
                        call.file(NodeRequest.THUMBNAIL),
                        call.parsed("handover", ForwardRequest.class)));
    }

    @POST
    @Path("file/pieces/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages pieces that the primary has coded",
            by = "the primary",
            form = "connection_id! uploadMeta! uploadFile")
    public Response pieces() {
        Blobber blobber = node(Blobber.class);
        NodeRequest call = call();
        SlotTerms terms = blobber.accessControl().admitPrimary(pathParameter("allocation"), call.credentials());
        call.signed(NodeRequest.OWNERS_FORM_BYTES);
        blobber.writing()
                .uploads()
                .receiveFromPrimary(
                        terms,
                        call.required("connection_id"),
                        call.parsed("uploadMeta", UploadMeta.class),
                        call.file(NodeRequest.SHARD));
        return Response.ok().build();
    }

    @DELETE
    @Path("file/upload/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a removal",
            by = "the owner",
            query = "connection_id! path!",
            reply = BlobberReplies.Staged.class)
    public Response delete() {
        Owner in = owner();
        return NodeRequest.json(writing(in)
                .edits()
                .delete(in.terms(), in.connection(), in.call().required("path")));
    }

    @POST
    @Path("file/rename/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a new name",
            by = "the owner",
            form = "connection_id! path! new_name!",
            reply = BlobberReplies.Staged.class)
    public Response rename() {
        Owner in = owner();
        NodeRequest call = in.call();
        return NodeRequest.json(writing(in)
                .edits()
                .rename(in.terms(), in.connection(), call.required("path"), call.required("new_name")));
    }

    @POST
    @Path("file/move/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a move into the directory dest",
            by = "the owner",
            form = "connection_id! path! dest! new_name",
            reply = BlobberReplies.Staged.class)
    public Response move() {
        Owner in = owner();
        NodeRequest call = in.call();
        return NodeRequest.json(writing(in)
                .edits()
                .move(
                        in.terms(),
                        in.connection(),
                        call.required("path"),
                        call.required("dest"),
                        call.optional("new_name")));
    }

    @POST
    @Path("file/copy/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a copy into the directory dest",
            by = "the owner",
            form = "connection_id! path! dest! new_name",
            reply = BlobberReplies.Staged.class)
    public Response copy() {
        Owner in = owner();
        NodeRequest call = in.call();
        return NodeRequest.json(writing(in)
                .edits()
                .copy(
                        in.terms(),
                        in.connection(),
                        call.required("path"),
                        call.required("dest"),
                        call.optional("new_name")));
    }

    @POST
    @Path("dir/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stages a directory",
            by = "the owner",
            form = "connection_id! dir_path! custom_meta may_exist",
            reply = BlobberReplies.Staged.class)
    public Response mkdir() {
        Owner in = owner();
        NodeRequest call = in.call();
        return NodeRequest.json(writing(in)
                .edits()
                .mkdir(
                        in.terms(),
                        in.connection(),
                        call.required("dir_path"),
                        call.optional("custom_meta"),
                        call.flag("may_exist")));
    }

    @POST
    @Path("writemarker/lock/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Takes or renews the write lock, for 30 seconds",
            by = "the owner or a rebuild",
            form = "connection_id!",
            reply = BlobberReplies.LockState.class)
    public Response lock() {
        Visitor in = ownerOrRebuild((blobber, sender) -> false);
        WriteLocks locks = in.blobber().writing().locks();
        AccessControl.Sender sender = in.sender();
        return NodeRequest.json(
                sender.isOwner()
                        ? locks.lock(
                                sender.terms(), UploadSessions.checkId(in.call().required("connection_id")))
                        : locks.lockForRebuild(sender.terms(), sender.id()));
    }

    @DELETE
    @Path("writemarker/lock/{allocation}/{connection}")
    @Route(on = Route.On.BLOBBER, does = "Frees the write lock", by = "the owner or a rebuild")
    public Response unlock() {
        // A rebuild redeems its marker before it lets go, and that closes its order.
        Visitor in = ownerOrRebuild(
                (blobber, sender) -> blobber.writing().locks().isHeldByRebuild(sender.terms(), sender.id()));
        WriteLocks locks = in.blobber().writing().locks();
        if (in.sender().isOwner()) {
            locks.unlock(in.sender().terms(), pathParameter("connection"));
        } else {
            locks.unlockForRebuild(in.sender().terms(), in.sender().id());
        }
        return Response.ok().build();
    }

    @POST
    @Path("connection/commit/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Commits what a connection has staged",
            by = "the owner",
            form = "connection_id! write_marker! file_id_meta",
            reply = BlobberReplies.Committed.class)
    public Response commit() {
        Owner in = owner(AccessControl.Evidence.MARKER);
        WriteMarker marker = in.call().parsed("write_marker", WriteMarker.class);
        Map<String, String> fileIds = in.call().optional("file_id_meta").matches("(null)?")
                ? Map.of()
                : in.call().parsed("file_id_meta", FileIdMeta.class).ids();
        return NodeRequest.json(writing(in).committer().commit(in.terms(), in.connection(), marker, fileIds));
    }

    @POST
    @Path("connection/rollback/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Undoes the latest commit",
            by = "the owner",
            form = "connection_id write_marker!",
            reply = BlobberReplies.Committed.class)
    public Response rollback() {
        Owner in = owner(AccessControl.Evidence.MARKER);
        WriteMarker marker = in.call().parsed("write_marker", WriteMarker.class);
        return NodeRequest.json(
                writing(in).committer().rollback(in.terms(), in.call().optional("connection_id"), marker));
    }

    @POST
    @Path("connection/refresh/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Stores the staged shards that the tree names already",
            by = "the owner",
            form = "connection_id!")
    public Response refresh() {
        Owner in = owner();
        writing(in).committer().refresh(in.terms(), in.connection());
        return Response.ok().build();
    }

    @GET
    @Path("file/latestwritemarker/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Gives the last two write markers",
            by = "the owner",
            reply = BlobberReplies.LatestMarkers.class)
    public Response latestMarkers() {
        Owner in = owner();
        return NodeRequest.json(writing(in).committer().latestMarkers(in.terms()));
    }

    @GET
    @Path("repair/status/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Reports on a rebuild",
            by = "the owner",
            query = "repair_id!",
            reply = RebuildReport.class)
    public Response repairStatus() {
        Owner in = owner();
        return NodeRequest.json(
                in.blobber().rebuilds().report(in.terms(), in.call().required("repair_id")));
    }

    private Response receive(boolean replace) {
        Owner in = owner();
        NodeRequest call = in.call();
        UploadMeta meta = call.parsed("uploadMeta", UploadMeta.class);
        return NodeRequest.json(writing(in)
                .uploads()
                .receive(
                        in.terms(),
                        in.connection(),
                        meta,
                        call.file(NodeRequest.SHARD),
                        call.file(NodeRequest.THUMBNAIL),
                        replace));
    }

    private static Blobber.Writing writing(Owner in) {
        return in.blobber().writing();
    }
}
