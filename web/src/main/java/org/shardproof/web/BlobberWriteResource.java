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
import org.shardproof.blobber.commit.Connections;
import org.shardproof.blobber.holding.Gate;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.blobber.Handover;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.marker.WriteMarker;

/** The blobber's routes that stage and commit changes. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class BlobberWriteResource extends BlobberResource {
    @POST
    @Path("connection/create/{allocation}")
    public Response connect() {
        Owner in = owner();
        return Call.json(writing(in).uploads().connect(in.terms(), in.connection()));
    }

    @DELETE
    @Path("connection/{allocation}")
    public Response abandon() {
        Owner in = owner();
        writing(in).connections().abandon(in.terms().allocationId(), in.connection());
        return Response.ok().build();
    }

    @POST
    @Path("file/upload/{allocation}")
    public Response upload() {
        return receive(false);
    }

    @PUT
    @Path("file/upload/{allocation}")
    public Response update() {
        return receive(true);
    }

    @POST
    @Path("file/distribute/{allocation}")
    public Response distribute() {
        Owner in = owner();
        Call call = in.call();
        return Call.json(writing(in)
                .distributor()
                .receive(
                        in.terms(),
                        in.connection(),
                        call.parsed("uploadMeta", UploadMeta.class),
                        call.file(Call.SHARD),
                        call.file(Call.THUMBNAIL),
                        call.parsed("handover", Handover.class)));
    }

    @POST
    @Path("file/pieces/{allocation}")
    public Response pieces() {
        Blobber blobber = node(Blobber.class);
        Call call = call();
        Terms terms = blobber.gate().admitPrimary(pathParameter("allocation"), call.credentials());
        call.signed(Call.OWNERS_FORM_BYTES);
        blobber.writing()
                .uploads()
                .receiveFromPrimary(
                        terms,
                        call.required("connection_id"),
                        call.parsed("uploadMeta", UploadMeta.class),
                        call.file(Call.SHARD));
        return Response.ok().build();
    }

    @DELETE
    @Path("file/upload/{allocation}")
    public Response delete() {
        Owner in = owner();
        return Call.json(writing(in)
                .edits()
                .delete(in.terms(), in.connection(), in.call().required("path")));
    }

    @POST
    @Path("file/rename/{allocation}")
    public Response rename() {
        Owner in = owner();
        Call call = in.call();
        return Call.json(writing(in)
                .edits()
                .rename(in.terms(), in.connection(), call.required("path"), call.required("new_name")));
    }

    @POST
    @Path("file/move/{allocation}")
    public Response move() {
        Owner in = owner();
        Call call = in.call();
        return Call.json(writing(in)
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
    public Response copy() {
        Owner in = owner();
        Call call = in.call();
        return Call.json(writing(in)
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
    public Response mkdir() {
        Owner in = owner();
        Call call = in.call();
        return Call.json(writing(in)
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
    public Response lock() {
        Owner in = owner();
        return Call.json(writing(in).locks().lock(in.terms(), Connections.checkId(in.connection())));
    }

    @DELETE
    @Path("writemarker/lock/{allocation}/{connection}")
    public Response unlock() {
        Owner in = owner();
        writing(in).locks().unlock(in.terms(), pathParameter("connection"));
        return Response.ok().build();
    }

    @POST
    @Path("connection/commit/{allocation}")
    public Response commit() {
        Owner in = owner(Gate.Proof.MARKER);
        WriteMarker marker = in.call().parsed("write_marker", WriteMarker.class);
        Map<String, String> fileIds = in.call().optional("file_id_meta").matches("(null)?")
                ? Map.of()
                : in.call().parsed("file_id_meta", FileIdMeta.class).ids();
        return Call.json(writing(in).committer().commit(in.terms(), in.connection(), marker, fileIds));
    }

    @POST
    @Path("connection/rollback/{allocation}")
    public Response rollback() {
        Owner in = owner(Gate.Proof.MARKER);
        WriteMarker marker = in.call().parsed("write_marker", WriteMarker.class);
        return Call.json(writing(in).committer().rollback(in.terms(), in.call().optional("connection_id"), marker));
    }

    @POST
    @Path("connection/refresh/{allocation}")
    public Response refresh() {
        Owner in = owner();
        writing(in).committer().refresh(in.terms(), in.connection());
        return Response.ok().build();
    }

    @GET
    @Path("file/latestwritemarker/{allocation}")
    public Response latestMarkers() {
        Owner in = owner();
        return Call.json(writing(in).committer().latestMarkers(in.terms()));
    }

    @GET
    @Path("repair/status/{allocation}")
    public Response repairStatus() {
        Owner in = owner();
        return Call.json(in.blobber().rebuilds().report(in.terms(), in.call().required("repair_id")));
    }

    private Response receive(boolean replace) {
        Owner in = owner();
        Call call = in.call();
        UploadMeta meta = call.parsed("uploadMeta", UploadMeta.class);
        return Call.json(writing(in)
                .uploads()
                .receive(in.terms(), in.connection(), meta, call.file(Call.SHARD), call.file(Call.THUMBNAIL), replace));
    }

    private static Blobber.Writing writing(Owner in) {
        return in.blobber().writing();
    }
}
