package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.blobber.ZusBlobberReplies;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.route.ErrorFormat;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.RouteParameter;

/** A blobber's routes that describe its tree. */
@Path(BlobberResource.V1)
@Tag(name = "blobber")
@RequestScoped
public class ListingResource extends BlobberResource {
    public record EntryForm(
            @FormParam("path") @DefaultValue("") String path,
            @FormParam("path_hash") @DefaultValue("") String pathHash,
            @FormParam("auth_token") @DefaultValue("") String ticket)
            implements MultipartForm {}

    public record PathForm(
            @FormParam("path") @DefaultValue("") String path,
            @FormParam("path_hash") @DefaultValue("") String pathHash) implements MultipartForm {}

    @GET
    @Path("file/referencepath/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Gives the tree down to some paths")
    public BlobberReplies.MarkedTree referencePath(
            @QueryParam("path") @DefaultValue("") String path, @QueryParam("paths") @DefaultValue("") String paths) {
        List<String> wanted = paths.isEmpty()
                ? List.of(Parameters.require("path", path))
                : Arrays.stream(Json.parse(paths, String[].class))
                        // A Züs client sends this for the parent of what is in the root.
                        .map(each -> "".equals(each) ? RemotePath.ROOT.text() : String.valueOf(each))
                        .toList();
        return blobber()
                .reading()
                .listings()
                .referencePath(terms(), wanted.stream().map(RemotePath::new).toList(), request()::reserveHeap);
    }

    @GET
    @Path("file/objecttree/{allocation}")
    @Allow(Caller.OWNER)
    @ErrorFormat(value = ErrorFormat.Body.JSON_WITHOUT_CODE, notFoundStatus = 404)
    @Operation(summary = "Gives the whole tree below a path")
    public BlobberReplies.MarkedTree objectTree(@QueryParam("path") String path) {
        return blobber().reading().listings().objectTree(terms(), new RemotePath(path), request()::reserveHeap);
    }

    @GET
    @Path("file/list/{allocation}")
    @Allow(Caller.LISTER)
    @Operation(summary = "Lists a directory")
    public BlobberReplies.Listing list(
            @QueryParam("path") @DefaultValue("") String path,
            @QueryParam("path_hash") @DefaultValue("") String pathHash,
            @QueryParam("list") @DefaultValue("false") boolean list,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue("0") long limit) {
        return blobber()
                .reading()
                .listings()
                .list(readAccess(), lookupHash(pathHash, "path", path), list, offset, limit, request()::reserveHeap);
    }

    @POST
    @Path("file/meta/{allocation}")
    @Allow(Caller.READER)
    @Operation(summary = "Describes a file or directory")
    public ListedEntry meta(EntryForm form) {
        return blobber().reading().listings().meta(readAccess(), lookupHash(form.pathHash(), "path", form.path()));
    }

    @POST
    @Path("file/stats/{allocation}")
    @Allow(Caller.OWNER)
    @Operation(summary = "Describes a file or directory as a Züs client's statistics do")
    public ZusBlobberReplies.FileStats stats(PathForm form) {
        return blobber().reading().listings().stats(terms(), lookupHash(form.pathHash(), "path", form.path()));
    }

    @GET
    @Path("file/refs/recent/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Pages through what was added or changed after a time, newest first")
    public ZusBlobberReplies.RecentRefs recent(
            @QueryParam("from-date") @DefaultValue("0") long after,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue("0") long limit) {
        return blobber().reading().listings().recent(terms(), after, Parameters.offset(offset), limit);
    }

    @GET
    @Path("file/refs/{allocation}")
    @Allow(Caller.READER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Pages through all that lies below a path")
    @APIResponseSchema(BlobberReplies.Refs.class)
    public Response refs(
            @QueryParam("path") @DefaultValue("") String path,
            @QueryParam("path_hash") @DefaultValue("") String pathHash,
            @QueryParam("refType") @DefaultValue("") String refType,
            @QueryParam("fileType") @DefaultValue("") String fileType,
            @QueryParam("level") @DefaultValue("0") long level,
            @QueryParam("pageLimit") @DefaultValue("0") long pageLimit,
            @QueryParam("offsetPath") @DefaultValue("") String offsetPath,
            @QueryParam("offsetDate") @DefaultValue("") String offsetDate,
            @QueryParam("updatedDate") @DefaultValue("") String updatedDate) {
        RefsQuery query = new RefsQuery(
                RouteParameter.isFirstOf("refType", refType, "updated", "regular"),
                fileType,
                level,
                pageLimit,
                new RemotePath(offsetPath),
                Parameters.time("offsetDate", offsetDate),
                Parameters.time("updatedDate", updatedDate));
        Supplier<BlobberReplies.Refs> page =
                () -> blobber().reading().listings().refs(readAccess(), lookupHash(pathHash, "path", path), query);
        // The Züs SDK sends both of these, one of them empty.
        boolean fromZusSdk =
                !sender().signedRequest() && request().has("path") && request().has("path_hash");
        return Response.ok(fromZusSdk ? forZusSdk(page) : page.get()).build();
    }

    private static ZusBlobberReplies.Refs forZusSdk(Supplier<BlobberReplies.Refs> page) {
        try {
            return ZusBlobberReplies.Refs.of(page.get());
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.NOT_FOUND
                    ? new ShardproofException(ErrorCode.INVALID_PATH, "this blobber has no such file", e)
                    : e;
        }
    }
}
