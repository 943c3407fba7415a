package org.shardproof.web.host;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.FormParam;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.Ledger;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.NodeResource;
import org.shardproof.web.request.Responses;
import org.shardproof.web.route.MultipartForm;
import org.shardproof.web.route.RouteParameter;

/** What a host's operator can have a node do. */
@Path("/nodes/{node}/v1")
@Tag(name = "host")
@RequestScoped
public class MaintenanceResource extends NodeResource {
    public record ShardForm(
            @FormParam("allocation") String allocationId,
            @FormParam("path") String path,
            @FormParam("piece") @DefaultValue("") String piece)
            implements MultipartForm {}

    public record OrderForm(@FormParam("order") RepairOrder order) implements MultipartForm {}

    @POST
    @Path("scrub")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Starts a blobber's scrub")
    public ScrubReport scrub() {
        return blobber().scrubs().start();
    }

    @GET
    @Path("scrub")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Reports on a blobber's latest scrub")
    public ScrubReport scrubStatus() {
        return blobber().scrubs().status();
    }

    @POST
    @Path("scrub/shard")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Checks one shard, or one piece of it")
    public ScrubReport scrubShard(ShardForm form) {
        Long piece = form.piece().isEmpty() ? null : RouteParameter.number("piece", form.piece());
        return blobber().scrubs().checkNow(new AllocationId(form.allocationId()), new RemotePath(form.path()), piece);
    }

    @POST
    @Path("repair/tasks")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Has a blobber take up a repair order now")
    public RebuildReport submitRebuild(OrderForm form) {
        return blobber().rebuilds().submit(form.order());
    }

    @GET
    @Path("repair/tasks")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Reports on a rebuild of any allocation")
    public RebuildReport rebuildStatus(@QueryParam("repair_id") String repairId) {
        return blobber().rebuilds().report(repairId);
    }

    @POST
    @Path("backup")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Makes and checks an encrypted backup in the ledger's folder")
    public Replies.Backup backUp(@PathParam("node") String node) {
        return request().nodes().backupsOf(node).backUp();
    }

    @GET
    @Path("waiting")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Lists the nodes that ask the ledger to be admitted")
    public WaitingNodes waiting() {
        return request().node(Ledger.class).overview().waiting();
    }

    @POST
    @Path("disk/replace")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Labels an empty data directory as a blobber's new disk")
    public Response replaceDisk(@PathParam("node") String node) {
        request().nodes().hosted(node, Blobber.class).replaceDisk();
        return Responses.empty();
    }

    @POST
    @Path("drill/slow")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Delays a node's answers")
    public Response slow(@PathParam("node") String node, @QueryParam("millis") @DefaultValue("0") long millis) {
        request().nodes().setDelay(node, Duration.ofMillis(millis));
        return Responses.empty();
    }

    private Blobber blobber() {
        return request().node(Blobber.class);
    }
}
