package org.shardproof.web.ledger;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.reply.ZusReplies;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.ledger.access.Viewer;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** The storage contract's public reads about nodes, allocations, repairs and payments. */
@Path(LedgerResource.CONTRACT)
@Tag(name = "ledger")
@RequestScoped
public class ContractResource extends LedgerResource {
    @GET
    @Path("nodes")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Lists the registered nodes")
    public Replies.Nodes nodes() {
        return ledger().nodes();
    }

    @GET
    @Path("providers")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Describes every blobber and validator")
    public Replies.Providers providers() {
        return ledger().providers();
    }

    @GET
    @Path("getBlobber")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Describes a blobber or validator")
    public ProviderInfo provider(@QueryParam("blobber_id") String id) {
        return ledger().provider(new NodeId(id));
    }

    @GET
    @Path("events")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives a node's record, newest first")
    public Replies.Events events(@QueryParam("node") String nodeId) {
        return viewer().see(ledger().events(new NodeId(nodeId)));
    }

    @GET
    @Path("allocation")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Describes an allocation")
    public Allocation allocation(
            @QueryParam("allocation") String id, @QueryParam("auth_token") @DefaultValue("") String ticket) {
        if (ticket.isEmpty()) {
            return viewer().see(ledger().allocation(new AllocationId(id)));
        }
        String holderId = ledger().authenticate(request().credentials());
        AllocationId allocationId = new AllocationId(id);
        AuthTicket shown = AuthTicket.parse(ticket);
        return ledger().open(allocationId, shown, holderId, access -> access.allocation(allocationId, shown, holderId));
    }

    @GET
    @Path("allocations")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists a wallet's allocations, or with a limit gives a page of them as a bare array")
    @APIResponseSchema(Replies.Allocations.class)
    public Response allocations(
            @QueryParam("client") String ownerId,
            @QueryParam("offset") @DefaultValue("0") long offset,
            @QueryParam("limit") @DefaultValue("0") long limit) {
        Viewer viewer = viewer();
        if (limit <= 0) {
            return Response.ok(viewer.see(ledger().allocations(ownerId))).build();
        }
        List<Allocation> page = ledger().chain().forZus().allocationsOf(ownerId, page(offset, limit));
        return Response.ok(new ZusReplies.Allocations(
                        page.stream().map(viewer::see).toList()))
                .build();
    }

    @GET
    @Path("blobber_allocations")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives a page of the ids of a blobber's allocations")
    public Replies.AllocationIds allocationsHeld(
            @QueryParam("blobber") String blobberId, @QueryParam("after") @DefaultValue("") String after) {
        return ledger().forBlobbers().allocationsHeldBy(new NodeId(blobberId), after);
    }

    @GET
    @Path("blobber_changes")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives the ids of a blobber's allocations that have changed after a round")
    public Replies.Changes changes(
            @QueryParam("blobber") String blobberId, @QueryParam("after") @DefaultValue("0") long afterRound) {
        return ledger().forBlobbers().changes(new NodeId(blobberId), afterRound);
    }

    @GET
    @Path("peers")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives the URLs of all blobbers, unless the caller has them")
    public Replies.Peers peers(@QueryParam("known") @DefaultValue("-1") long knownRound) {
        return ledger().forBlobbers().peers(knownRound);
    }

    @GET
    @Path("openrepairs")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Lists a blobber's repair orders")
    public Replies.Repairs openRepairs(@QueryParam("blobber") String blobberId) {
        return viewer().see(ledger().openRepairs(new NodeId(blobberId)));
    }

    @GET
    @Path("repairs")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Lists an allocation's last 100 repairs")
    public Replies.Repairs repairs(@QueryParam("allocation") String allocationId) {
        return viewer().see(ledger().repairs(new AllocationId(allocationId)));
    }

    @GET
    @Path("storage-config")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the contract's settings")
    public Replies.StorageConfig config() {
        return ledger().chain().config();
    }

    @GET
    @Path("getReadPoolStat")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives a wallet's read pool")
    public Replies.ReadPool readPool(@QueryParam("client_id") String clientId) {
        return ledger().chain().readPool(clientId);
    }

    @GET
    @Path("latestreadmarker")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Gives a reader's last redeemed marker, or an empty object")
    @APIResponseSchema(ReadMarker.class)
    public Response latestReadMarker(
            @QueryParam("allocation") String allocationId,
            @QueryParam("blobber") String blobberId,
            @QueryParam("client") String clientId) {
        Optional<ReadMarker> marker =
                ledger().latestReadMarker(new AllocationId(allocationId), new NodeId(blobberId), clientId);
        return Response.ok(marker.isPresent() ? marker.get() : new Replies.Nothing())
                .build();
    }

    @GET
    @Path("alerts")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the alerts, with those that take a look at each allocation for a page of them")
    public Replies.AlertPage alerts(@QueryParam("after") @DefaultValue("") String after) {
        return ledger().overview().alerts(after);
    }

    @GET
    @Path("status")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Sums up stored objects, challenges, nodes and alerts")
    public Replies.Status status(@QueryParam("client") @DefaultValue("") String ownerId) {
        return ledger().status(ownerId);
    }
}
