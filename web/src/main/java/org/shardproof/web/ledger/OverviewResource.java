package org.shardproof.web.ledger;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.ledger.backup.BackupService;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.Parameters;
import org.shardproof.web.route.RequestLimits;

/** The ledger's reads that sum the network up. */
@Path(LedgerResource.CONTRACT + "/overview")
@Tag(name = "ledger")
@RequestScoped
public class OverviewResource extends LedgerResource {
    @GET
    @Path("safety")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Counts stored objects by the further losses that they can take")
    public Overview.Safety safety() {
        return ledger().overview().safety();
    }

    @GET
    @Path("backups")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Says when the ledger was last backed up, and which blobbers have copies")
    public BackupStatus backups() {
        return ledger().backups().read(BackupService::status);
    }

    @GET
    @Path("allocations")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives a page of allocations, with their slots")
    public Overview.Summaries allocations(
            @QueryParam("allocation") @DefaultValue("") String id,
            @QueryParam("unhealthy") @DefaultValue("false") boolean unhealthyOnly,
            @QueryParam("offset") @DefaultValue("0") long offset) {
        return ledger().overview().allocations(new AllocationId(id), unhealthyOnly, Parameters.offset(offset));
    }

    @GET
    @Path("entries")
    @Allow(Caller.RECORD_READER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    @Operation(summary = "Gives a page of a directory, with the losses that each entry can take")
    public Overview.Entries entries(
            @QueryParam("allocation") String allocationId,
            @QueryParam("path") String directory,
            @QueryParam("offset") @DefaultValue("0") long offset) {
        return ledger().overview().entries(new AllocationId(allocationId), directory, Parameters.offset(offset));
    }

    @GET
    @Path("audits")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives the outcomes and latencies of challenges over time")
    public Overview.Audits audits(
            @QueryParam("blobber") @DefaultValue("") String blobberId,
            @QueryParam("seconds") @DefaultValue("3600") long seconds) {
        return ledger().overview().audits(new NodeId(blobberId), seconds);
    }

    @GET
    @Path("rebuilds")
    @Allow(Caller.ANYBODY)
    @Operation(summary = "Gives a page of the repairs that are under way")
    public Overview.Rebuilds rebuilds(@QueryParam("offset") @DefaultValue("0") long offset) {
        return ledger().overview().rebuilds(Parameters.offset(offset));
    }
}
