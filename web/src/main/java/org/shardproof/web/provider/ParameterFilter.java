package org.shardproof.web.provider;

import jakarta.annotation.Priority;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.ext.Provider;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.RouteParameter;

/**
 * Checks a resource method's query and header parameters before JAX-RS converts them. It would pass a missing one as null,
 * take any word for false, and answer a bad number with 404.
 */
@Provider
@Priority(Priorities.USER)
public class ParameterFilter implements ContainerRequestFilter {
    @Override
    public void filter(ContainerRequestContext http) {
        NodeRequest request = NodeRequest.of(http);
        for (RouteParameter parameter : request.route().parameters()) {
            String value = request.parameter(parameter.name());
            parameter.parse(value);
            if (parameter.place() == RouteParameter.Place.HEADER) {
                // The resource gets the text that was signed, which is decoded as UTF-8.
                http.getHeaders().putSingle(parameter.name(), value);
            }
        }
    }
}
