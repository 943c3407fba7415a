package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeHealth;

/** The deployment's own routes. */
@Path("/nodes")
@RequestScoped
public class HostResource extends NodeResource {
    @GET
    @Route(on = Route.On.HOST, does = "Lists the hosted nodes", reply = HostInfo.class)
    public Response list() {
        return NodeRequest.json(nodes().info());
    }

    @GET
    @Path("{node}/health")
    @Route(on = Route.On.HOST, does = "Says whether a node is up; if not, the status is 503", reply = NodeHealth.class)
    public Response health() {
        NodeHealth health = nodes().health(pathParameter("node"));
        return Response.fromResponse(NodeRequest.json(health))
                .status(health.up() ? 200 : 503)
                .build();
    }

    @POST
    @Path("{node}/stop")
    @Route(
            on = Route.On.HOST,
            does = "Takes a node off the network",
            by = "the host's operator",
            reply = HostInfo.Node.class)
    public Response stop() {
        return NodeRequest.json(nodes().setRunning(pathParameter("node"), false, call().credentials()));
    }

    @POST
    @Path("{node}/start")
    @Route(on = Route.On.HOST, does = "Puts a node back", by = "the host's operator", reply = HostInfo.Node.class)
    public Response start() {
        return NodeRequest.json(nodes().setRunning(pathParameter("node"), true, call().credentials()));
    }
}
