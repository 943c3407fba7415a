package org.shardproof.web.blobber;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import java.util.Arrays;
import java.util.List;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.blobber.RefsQuery;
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

    @GET
    @Path("file/referencepath/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(replyBytes = RequestLimits.TREE_BYTES)
    @Operation(summary = "Gives the tree down to some paths")
    public BlobberReplies.MarkedTree referencePath(
            @QueryParam("path") @DefaultValue("") String path, @QueryParam("paths") @DefaultValue("") String paths) {
        List<String> wanted = paths.isEmpty()
                ? List.of(Parameters.require("path", path))
                : Arrays.stream(Json.parse(paths, String[].class))
                        .map(String::valueOf)
                        .toList();
        return blobber()
                .reading()
                .listings()
                .referencePath(terms(), wanted.stream().map(RemotePath::new).toList());
    }

    @GET
    @Path("file/objecttree/{allocation}")
    @Allow(Caller.OWNER)
    @RequestLimits(replyBytes = RequestLimits.TREE_BYTES)
    @ErrorFormat(value = ErrorFormat.Body.JSON_WITHOUT_CODE, notFoundStatus = 404)
    @Operation(summary = "Gives the whole tree below a path")
    public BlobberReplies.MarkedTree objectTree(@QueryParam("path") String path) {
        return blobber().reading().listings().objectTree(terms(), new RemotePath(path));
    }

    @GET
    @Path("file/list/{allocation}")
    @Allow(Caller.LISTER)
    @RequestLimits(replyBytes = RequestLimits.TREE_BYTES)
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
                .list(readAccess(), lookupHash(pathHash, "path", path), list, offset, limit);
    }

    @POST
    @Path("file/meta/{allocation}")
    @Allow(Caller.READER)
    @Operation(summary = "Describes a file or directory")
    public ListedEntry meta(EntryForm form) {
        return blobber().reading().listings().meta(readAccess(), lookupHash(form.pathHash(), "path", form.path()));
    }

    @GET
    @Path("file/refs/{allocation}")
    @Allow(Caller.READER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Pages through all that lies below a path")
    public BlobberReplies.Refs refs(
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
        return blobber().reading().listings().refs(readAccess(), lookupHash(pathHash, "path", path), query);
    }
}
