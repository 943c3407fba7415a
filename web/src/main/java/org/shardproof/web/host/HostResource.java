package org.shardproof.web.host;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeHealth;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.request.NodeResource;
import org.shardproof.web.route.RequestLimits;
import org.shardproof.web.route.TrafficClass;

/** The server's list of nodes, and their health. */
@Path("/nodes")
@Tag(name = "host")
@RequestScoped
public class HostResource extends NodeResource {
    @GET
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Lists the hosted nodes")
    public HostInfo list() {
        return request().nodes().info();
    }

    @GET
    @Path("{node}/health")
    @Allow(Caller.ANYBODY)
    @RequestLimits(traffic = TrafficClass.CONTROL)
    @Operation(summary = "Says whether a node is up; if not, the status is 503")
    @APIResponseSchema(NodeHealth.class)
    public Response health(@PathParam("node") String node) {
        NodeHealth health = request().nodes().health(node);
        return Response.status(health.up() ? Response.Status.OK : Response.Status.SERVICE_UNAVAILABLE)
                .entity(health)
                .build();
    }

    @POST
    @Path("{node}/stop")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Takes a node off the network")
    public HostInfo.Node stop(@PathParam("node") String node) {
        return request().nodes().setRunning(node, false);
    }

    @POST
    @Path("{node}/start")
    @Allow(Caller.OPERATOR)
    @Operation(summary = "Puts a node back")
    public HostInfo.Node start(@PathParam("node") String node) {
        return request().nodes().setRunning(node, true);
    }
}
