package org.shardproof.web.ledger;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.auth.SigningWallet;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** The storage contract's reads that tell of an owner's files and shares. Each needs a signature. */
@Path(LedgerResource.CONTRACT)
@Tag(name = "ledger")
@RequestScoped
public class RecordResource extends LedgerResource {
    @GET
    @Path("objects")
    @Allow(Caller.RECORD_READER_OR_TICKET_HOLDER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives a page of a directory's records, or of all files")
    public Replies.ObjectPage objects(
            @QueryParam("allocation") String allocationId,
            @QueryParam("path_hash") @DefaultValue("") String directoryHash,
            @QueryParam("after") @DefaultValue("") String after) {
        return ledger().objects(new AllocationId(allocationId), new Hash(directoryHash), after);
    }

    @GET
    @Path("sharedobject")
    @Allow(Caller.TICKET_HOLDER)
    @Operation(summary = "Gives one record that a ticket covers")
    public ObjectRecord sharedObject() {
        return request().granted(ObjectRecord.class);
    }

    @GET
    @Path("placement")
    @Allow(Caller.RECORD_READER)
    @Operation(summary = "Gives each slot's state for one path")
    public Replies.Placements placement(
            @QueryParam("allocation") String allocationId, @QueryParam("path_hash") String lookupHash) {
        return ledger().placement(new AllocationId(allocationId), new Hash(lookupHash));
    }

    @GET
    @Path("unrebuilt")
    @Allow(Caller.REPORT_READER)
    @Operation(summary = "Names the files that could not be rebuilt")
    public Replies.Paths unrebuilt(@QueryParam("allocation") String allocationId) {
        return ledger().unrebuilt(new AllocationId(allocationId));
    }

    @GET
    @Path("trail")
    @Allow(Caller.OWNER_OR_OPERATOR)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives a signed statement of an allocation's daily totals and incidents")
    public SignedStatement trail(
            @QueryParam("allocation") String allocationId,
            @QueryParam("from") @DefaultValue("0") long from,
            @QueryParam("to") @DefaultValue(Parameters.NO_END) long to) {
        return ledger().statement(new AllocationId(allocationId), from, to);
    }

    @GET
    @Path("versions")
    @Allow(Caller.ANY_WALLET)
    @RequestLimits(traffic = TrafficClass.RELAY, replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives an allocation's latest number and, to its blobbers, the recorded versions after one")
    public RecordedVersion.Page versions(
            @QueryParam("allocation") String allocationId, @QueryParam("after") @DefaultValue("-1") long after) {
        return ledger().versions(
                        new AllocationId(allocationId),
                        after,
                        new NodeId(request().granted(SigningWallet.class).id()));
    }

    @GET
    @Path("latestversion")
    @Allow(Caller.ANY_WALLET)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives an allocation's latest number alone")
    public RecordedVersion.Page latestVersion(@QueryParam("allocation") String allocationId) {
        return versions(allocationId, Long.MAX_VALUE);
    }

    @GET
    @Path("share")
    @Allow(Caller.OWNER_OR_BLOBBER)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives one share")
    public Share share(
            @QueryParam("allocation") String allocationId,
            @QueryParam("ticket_hash") String ticketHash,
            @QueryParam("all_objects") @DefaultValue("false") boolean forAllObjects) {
        return ledger().share(new AllocationId(allocationId), new Hash(ticketHash), forAllObjects);
    }

    @GET
    @Path("signedshares")
    @Allow(Caller.OWNER_OR_BLOBBER)
    @RequestLimits(traffic = TrafficClass.RELAY)
    @Operation(summary = "Gives a page of the shares, revoked ones too, for a blobber to keep")
    public Replies.SharePage signedShares(
            @QueryParam("allocation") String allocationId,
            @QueryParam("path_hash") @DefaultValue("") String pathHash,
            @QueryParam("after") @DefaultValue("") String after) {
        return ledger().signedShares(
                        new AllocationId(allocationId),
                        new Hash(pathHash),
                        after,
                        new NodeId(request().granted(SigningWallet.class).id()));
    }

    @GET
    @Path("shares")
    @Allow(Caller.RECORD_READER)
    @Operation(summary = "Lists the shares that are in force")
    public Replies.Shares shares(@QueryParam("allocation") String allocationId) {
        return ledger().shares(new AllocationId(allocationId));
    }
}
