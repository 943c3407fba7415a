package org.shardproof.web;

import jakarta.ejb.EJB;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.UriInfo;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.node.Node;

/** What every resource starts from: the request, and the node that its path names. */
public abstract class NodeResource {
    @EJB
    private NodeHost host;

    @Context
    private HttpServletRequest request;

    @Context
    private UriInfo uri;

    HostedNodes nodes() {
        return host.nodes();
    }

    <N extends Node> N node(Class<N> role) {
        return nodes().running(pathParameter("node"), role);
    }

    String pathParameter(String name) {
        return uri.getPathParameters().getFirst(name);
    }

    Call call() {
        return new Call(request, uri);
    }
}
