package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.Map;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.RemotePath;

/** The blobber's routes. Each starts by admitting the sender, which is the only way to get the allocation's terms. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class BlobberResource extends NodeResource {

    private record Admitted(Blobber blobber, Terms terms, Call call) {
        String connection() {
            return call.required("connection_id");
        }

        String lookupHash(String pathName, String hashName) {
            return call.optional(hashName).isEmpty()
                    ? RemotePath.lookupHash(terms.allocationId(), RemotePath.check(call.required(pathName)))
                    : call.optional(hashName);
        }
    }

    @POST
    @Path("connection/create/{allocation}")
    public Response connect() {
        Admitted in = owner();
        return Call.json(in.blobber().uploads().connect(in.terms(), in.connection()));
    }

    @DELETE
    @Path("connection/{allocation}")
    public Response abandon() {
        Admitted in = owner();
        in.blobber().uploads().abandon(in.terms(), in.connection());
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
    @Path("dir/{allocation}")
    public Response mkdir() {
        Admitted in = owner();
        return Call.json(in.blobber()
                .uploads()
                .mkdir(in.terms(), in.connection(), in.call().required("dir_path")));
    }

    @POST
    @Path("writemarker/lock/{allocation}")
    public Response lock() {
        Admitted in = owner();
        return Call.json(in.blobber().locks().lock(in.terms(), in.connection()));
    }

    @DELETE
    @Path("writemarker/lock/{allocation}/{connection}")
    public Response unlock() {
        Admitted in = owner();
        in.blobber().locks().unlock(in.terms(), pathParameter("connection"));
        return Response.ok().build();
    }

    @POST
    @Path("connection/commit/{allocation}")
    public Response commit() {
        Admitted in = owner();
        WriteMarker marker = in.call().parsed("write_marker", WriteMarker.class);
        Map<String, String> fileIds =
                in.call().parsed("file_id_meta", FileIdMeta.class).ids();
        return Call.json(in.blobber().committer().commit(in.terms(), in.connection(), marker, fileIds));
    }

    @POST
    @Path("connection/rollback/{allocation}")
    public Response rollback() {
        Admitted in = owner();
        return Call.json(
                in.blobber().committer().rollback(in.terms(), in.call().parsed("write_marker", WriteMarker.class)));
    }

    @GET
    @Path("file/latestwritemarker/{allocation}")
    public Response latestMarkers() {
        Admitted in = owner();
        return Call.json(in.blobber().committer().latestMarkers(in.terms()));
    }

    @GET
    @Path("file/list/{allocation}")
    public Response list() {
        Admitted in = owner();
        Call call = in.call();
        return Call.json(in.blobber()
                .reads()
                .list(
                        in.terms(),
                        in.lookupHash("path", "path_hash"),
                        call.optional("list").equals("true"),
                        call.number("offset", 0),
                        call.number("limit", 0)));
    }

    @GET
    @Path("file/download/{allocation}")
    public Response download() {
        Blobber blobber = node(Blobber.class);
        Call call = call();
        Admitted in = new Admitted(
                blobber, blobber.gate().admitReader(pathParameter("allocation"), call.credentials()), call.signed());
        RangeProof blocks = blobber.reads()
                .download(
                        in.terms(),
                        in.lookupHash(Headers.PATH, Headers.PATH_HASH),
                        call.optional(Headers.VALIDATION_ROOT),
                        call.number(Headers.BLOCK_NUM, 0),
                        call.number(Headers.NUM_BLOCKS, 1));
        return call.optional(Headers.VERIFY_DOWNLOAD).equals("true")
                ? Call.json(blocks)
                : Response.ok(blocks.data(), MediaType.APPLICATION_OCTET_STREAM_TYPE)
                        .build();
    }

    @GET
    @Path("repair/status/{allocation}")
    public Response repairStatus() {
        Admitted in = owner();
        return Call.json(in.blobber().rebuilds().report(in.terms(), in.call().required("repair_id")));
    }

    private Response receive(boolean replace) {
        Admitted in = owner();
        UploadMeta meta = in.call().parsed("uploadMeta", UploadMeta.class);
        return Call.json(in.blobber()
                .uploads()
                .receive(in.terms(), in.connection(), meta, in.call().file(), replace));
    }

    private Admitted owner() {
        Blobber blobber = node(Blobber.class);
        Call call = call();
        return new Admitted(
                blobber, blobber.gate().admitOwner(pathParameter("allocation"), call.credentials()), call.signed());
    }
}
