package org.shardproof.web;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;

/** The deployment's own routes. */
@Path("/nodes")
@RequestScoped
public class HostResource extends NodeResource {
    @GET
    public Response list() {
        return Call.json(nodes().info());
    }

    @POST
    @Path("{node}/stop")
    public Response stop() {
        return Call.json(nodes().setRunning(pathParameter("node"), false, call().credentials()));
    }

    @POST
    @Path("{node}/start")
    public Response start() {
        return Call.json(nodes().setRunning(pathParameter("node"), true, call().credentials()));
    }
}
