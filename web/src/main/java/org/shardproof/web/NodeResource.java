package org.shardproof.web;

import jakarta.ejb.EJB;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.UriInfo;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.access.Viewer;
import org.shardproof.node.Node;

/** What every resource starts from: the request, and the node that its path names. */
public abstract class NodeResource {
    @EJB
    private NodeHost host;

    @Context
    private HttpServletRequest request;

    @Context
    private UriInfo uri;

    private @Nullable HostedNodes nodes;
    private boolean delayed;

    HostedNodes nodes() {
        if (nodes == null) {
            nodes = host.nodes();
            nodes.noteRequest();
        }
        return nodes;
    }

    <N extends Node> N node(Class<N> role) {
        Duration delay = nodes().delayOf(pathParameter("node"));
        if (!delayed && !delay.isZero()) {
            delayed = true;
            Parallel.pause(delay);
        }
        return nodes().running(pathParameter("node"), role);
    }

    String pathParameter(String name) {
        return uri.getPathParameters().getFirst(name);
    }

    /** For the ledger's open routes. */
    Viewer viewer() {
        return node(Ledger.class)
                .viewer(call().signed(NodeRequest.SMALL_FORM_BYTES).credentials());
    }

    NodeRequest call() {
        return new NodeRequest(request, uri);
    }
}
