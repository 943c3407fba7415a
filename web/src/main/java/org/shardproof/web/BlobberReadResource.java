package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.util.Arrays;
import java.util.List;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.merkle.RangeProof;

/** The blobber's routes that list, serve and share. */
@Path("/nodes/{node}/v1")
@RequestScoped
public class BlobberReadResource extends BlobberResource {
    @GET
    @Path("file/referencepath/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Gives the tree down to some paths",
            by = "the owner",
            query = "path paths",
            reply = BlobberReplies.MarkedTree.class)
    public Response referencePath() {
        Owner in = owner();
        List<String> paths = in.call().optional("paths").isEmpty()
                ? List.of(in.call().required("path"))
                : Arrays.stream(in.call().parsed("paths", String[].class))
                        .map(String::valueOf)
                        .toList();
        return NodeRequest.json(in.blobber().reading().listings().referencePath(in.terms(), paths));
    }

    @GET
    @Path("file/objecttree/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Gives the whole tree below a path",
            by = "the owner",
            query = "path!",
            reply = BlobberReplies.MarkedTree.class)
    public Response objectTree() {
        Owner in = owner();
        return NodeRequest.json(in.blobber()
                .reading()
                .listings()
                .objectTree(in.terms(), in.call().required("path")));
    }

    @GET
    @Path("file/list/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Lists a directory",
            by = "the owner or a ticket's holder",
            query = "path path_hash list offset limit auth_token",
            reply = BlobberReplies.Listing.class)
    public Response list() {
        Visitor in = visitor(AccessControl.Evidence.NONE_IF_ALLOWED);
        NodeRequest call = in.call();
        return NodeRequest.json(reading(in)
                .listings()
                .list(access(in), subject(in), call.flag("list"), call.number("offset", 0), call.number("limit", 0)));
    }

    @POST
    @Path("file/meta/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Describes a file or directory",
            by = "the owner or a ticket's holder",
            form = "path path_hash auth_token",
            reply = ListedEntry.class)
    public Response meta() {
        Visitor in = visitor(AccessControl.Evidence.HEADER);
        return NodeRequest.json(reading(in).listings().meta(access(in), subject(in)));
    }

    @GET
    @Path("file/refs/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Pages through all that lies below a path",
            by = "the owner or a ticket's holder",
            query = "path path_hash refType fileType level pageLimit offsetPath offsetDate updatedDate auth_token",
            reply = BlobberReplies.Refs.class)
    public Response refs() {
        Visitor in = visitor(AccessControl.Evidence.HEADER);
        ReadAuthorizer.Access access = access(in);
        NodeRequest call = in.call();
        RefsQuery query = new RefsQuery(
                call.chooses("refType", "updated", "regular"),
                call.optional("fileType"),
                call.number("level", 0),
                call.number("pageLimit", 0),
                call.optional("offsetPath"),
                call.time("offsetDate"),
                call.time("updatedDate"));
        return NodeRequest.json(reading(in).listings().refs(access, subject(in), query));
    }

    @GET
    @Path("file/download/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Serves blocks of a shard: bare, or with their proof if X-Verify-Download is true",
            by = "the owner, a ticket's holder or a rebuild",
            headers =
                    "X-Path X-Path-Hash X-Block-Num X-Num-Blocks X-Mode X-Verify-Download X-Connection-ID X-Validation-Root X-Auth-Token",
            reply = RangeProof.class)
    public Response download() {
        Visitor in = visitor(AccessControl.Evidence.HEADER);
        NodeRequest call = in.call();
        ReadAuthorizer.Access access =
                reading(in).authorizer().admitToShards(in.sender(), call.optional(Headers.AUTH_TOKEN));
        Downloads.Wanted wanted = new Downloads.Wanted(
                in.lookupHash(Headers.PATH, Headers.PATH_HASH),
                call.optional(Headers.VALIDATION_ROOT),
                call.chooses(Headers.MODE, "thumbnail", "full"),
                call.number(Headers.BLOCK_NUM, 0),
                call.number(Headers.NUM_BLOCKS, 1),
                call.optional(Headers.CONNECTION_ID));
        RangeProof blocks = reading(in).downloads().download(access, wanted);
        if (!call.flag(Headers.VERIFY_DOWNLOAD)) {
            return NodeRequest.bytes(blocks.data());
        }
        return call.credentials().header("Accept").contains(RangeProof.PACKED_TYPE)
                ? NodeRequest.whole(blocks.packed(), MediaType.valueOf(RangeProof.PACKED_TYPE))
                : NodeRequest.json(blocks);
    }

    @POST
    @Path("connection/redeem/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Buys blocks with a read marker",
            by = "the owner or a ticket's holder",
            headers = "X-Read-Marker! X-Connection-ID! X-Auth-Token",
            reply = BlobberReplies.Redeemed.class)
    public Response redeem() {
        Visitor in = visitor(AccessControl.Evidence.MARKER);
        if (!in.sender().signedRequest()) {
            // The marker first, or anybody could claim a wallet's key and learn from the refusal whether it has a
            // share.
            reading(in).payments().checkSigned(in.sender(), in.call().parsed(Headers.READ_MARKER, ReadMarker.class));
        }
        admitToPay(in);
        ReadMarker marker = in.call().parsed(Headers.READ_MARKER, ReadMarker.class);
        BlobberReplies.Redeemed result =
                reading(in).payments().buy(in.sender(), in.call().required(Headers.CONNECTION_ID), marker);
        return result.success()
                ? NodeRequest.json(result)
                : Response.fromResponse(NodeRequest.json(result))
                        .status(400)
                        .header(Headers.ERROR_CODE, ErrorCode.STALE_READ_MARKER.wire())
                        .build();
    }

    @GET
    @Path("connection/redeem/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Gives the sender's latest read marker",
            by = "the owner or a ticket's holder",
            headers = "X-Auth-Token",
            reply = BlobberReplies.Redeemed.class)
    public Response latestReadMarker() {
        Visitor in = visitor(AccessControl.Evidence.HEADER);
        admitToPay(in);
        return NodeRequest.json(reading(in).payments().latest(in.sender()));
    }

    @POST
    @Path("marketplace/shareinfo/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Registers a ticket",
            by = "the owner",
            form = "auth_ticket! available_after",
            reply = BlobberReplies.Shared.class)
    public Response share() {
        Owner in = owner();
        AuthTicket ticket = AuthTicket.parse(in.call().required("auth_ticket"));
        return NodeRequest.json(in.blobber()
                .reading()
                .shares()
                .register(in.terms(), ticket, in.call().time("available_after")));
    }

    @DELETE
    @Path("marketplace/shareinfo/{allocation}")
    @Route(
            on = Route.On.BLOBBER,
            does = "Revokes the tickets for a path and a recipient",
            by = "the owner",
            query = "path path_hash refereeClientID",
            reply = BlobberReplies.Revoked.class)
    public Response revoke() {
        Owner in = owner();
        NodeRequest call = in.call();
        String lookupHash = call.optional("path_hash").isEmpty()
                ? in.terms().lookupHash(call.required("path"))
                : call.optional("path_hash");
        return NodeRequest.json(
                in.blobber().reading().shares().revoke(in.terms(), lookupHash, call.optional("refereeClientID")));
    }

    private static void admitToPay(Visitor in) {
        reading(in).authorizer().admitToPay(in.sender(), in.call().optional(Headers.AUTH_TOKEN));
    }

    private static ReadAuthorizer.Access access(Visitor in) {
        return reading(in).authorizer().admit(in.sender(), in.call().optional("auth_token"));
    }

    private static String subject(Visitor in) {
        return in.lookupHash("path", "path_hash");
    }

    private static Blobber.Reading reading(Visitor in) {
        return in.blobber().reading();
    }
}
