package org.shardproof.web.request;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.Context;

/** The base of the resources below {@code /nodes}. */
public abstract class NodeResource {
    @Context
    private HttpServletRequest http;

    protected NodeRequest request() {
        return NodeRequest.of(http);
    }
}
