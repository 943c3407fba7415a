package org.shardproof.web.auth;

import jakarta.annotation.Priority;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.ext.Provider;
import java.lang.reflect.Method;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.Route;

/**
 * Lets a request reach a resource only if its sender is one that the method's {@link Allow} names, and its parameters are the
 * ones that were signed. The sender is identified from the headers, before any of the body is read.
 */
@Provider
@Priority(Priorities.AUTHENTICATION)
@ApplicationScoped
public class AuthenticationFilter implements ContainerRequestFilter {
    @EJB
    private NodeHost host;

    @Context
    private ResourceInfo resource;

    @Override
    public void filter(ContainerRequestContext http) {
        Method method = resource.getResourceMethod();
        Allow allow = method.getAnnotation(Allow.class);
        if (allow == null) {
            throw new ShardproofException(ErrorCode.INVALID_OPERATION, "nobody may call this route");
        }
        HostedNodes nodes = host.nodes();
        nodes.noteRequest();
        NodeRequest request = NodeRequest.begin(http, Route.of(method), nodes);
        request.checkLedger();
        allow.value().check(request);
        request.verifyParameters();
    }
}
