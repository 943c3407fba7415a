package org.shardproof.client.node;

import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.RemotePath;

/** The routes of a deployment itself. All but the list of nodes take the operator's wallet. */
public final class HostClient {
    private final String url;
    private final NodeEndpoint.Caller caller;

    public HostClient(String url, NodeEndpoint.Caller caller) {
        this.url = url;
        this.caller = caller;
    }

    public HostInfo info() {
        return new NodeEndpoint("the server", NodeId.NONE, url, caller)
                .call(new Request("GET", "/nodes"), HostInfo.class);
    }

    public HostInfo.Node setRunning(HostInfo.Node node, boolean running) {
        return endpoint(node).callSigned(new Request("POST", running ? "/start" : "/stop"), HostInfo.Node.class);
    }

    public ScrubReport scrub(HostInfo.Node node) {
        return endpoint(node).callSigned(new Request("POST", "/v1/scrub"), ScrubReport.class);
    }

    public ScrubReport scrubStatus(HostInfo.Node node) {
        return endpoint(node).callSigned(new Request("GET", "/v1/scrub"), ScrubReport.class);
    }

    public ScrubReport scrubShard(
            HostInfo.Node node, AllocationId allocationId, RemotePath path, @Nullable Long piece) {
        return endpoint(node)
                .callSigned(
                        new Request("POST", "/v1/scrub/shard")
                                .field("allocation", allocationId.hex())
                                .field("path", path.text())
                                .field("piece", Objects.toString(piece, ""))
                                .timeout(Duration.ofDays(1)),
                        ScrubReport.class);
    }

    public RebuildReport submitRebuild(HostInfo.Node node, RepairOrder order) {
        return endpoint(node)
                .callSigned(
                        new Request("POST", "/v1/repair/tasks").field("order", Json.text(order)), RebuildReport.class);
    }

    public RebuildReport rebuildStatus(HostInfo.Node node, String repairId) {
        return endpoint(node)
                .callSigned(new Request("GET", "/v1/repair/tasks").query("repair_id", repairId), RebuildReport.class);
    }

    public Replies.Backup backUp(HostInfo.Node ledger) {
        return endpoint(ledger)
                .callSigned(new Request("POST", "/v1/backup").timeout(Duration.ofHours(6)), Replies.Backup.class);
    }

    public void replaceDisk(HostInfo.Node node) {
        endpoint(node).sendSigned(new Request("POST", "/v1/disk/replace"));
    }

    public void slow(HostInfo.Node node, long millis) {
        endpoint(node).sendSigned(new Request("POST", "/v1/drill/slow").query("millis", millis));
    }

    private NodeEndpoint endpoint(HostInfo.Node node) {
        return new NodeEndpoint(node.name(), node.id(), node.url(), caller);
    }
}
