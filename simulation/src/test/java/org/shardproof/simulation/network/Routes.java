package org.shardproof.simulation.network;

import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import jakarta.ws.rs.ext.MessageBodyReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.shardproof.client.http.Transport;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.web.Api;
import org.shardproof.web.auth.AuthenticationFilter;
import org.shardproof.web.provider.ErrorMapper;
import org.shardproof.web.provider.FormReader;
import org.shardproof.web.provider.JsonReader;
import org.shardproof.web.provider.JsonWriter;
import org.shardproof.web.provider.ParameterFilter;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.Route;
import org.shardproof.web.route.RouteParameter;

/** Does for one server what JAX-RS would: runs an exchange through the product's own filters, resources and providers. */
public final class Routes implements Transport {
    private static final Annotation[] NO_ANNOTATIONS = {};

    /** A reply with its headers. */
    public record Answer(int status, Map<String, List<String>> headers, byte[] body) {}

    private final NodeHost host = new NodeHost();

    public Routes(HostedNodes nodes) {
        Reflection.set(host, "nodes", nodes);
    }

    @Override
    public Reply send(Exchange exchange) {
        Answer answer = answer(exchange);
        return new Reply(answer.status(), answer.body());
    }

    public Answer answer(Exchange exchange) {
        Route route = Api.ROUTES
                .find(exchange.method(), exchange.uri().getPath())
                .orElseThrow(() -> new AssertionError("no route takes " + exchange.uri()));
        SimulatedRequest request = new SimulatedRequest(exchange, route);
        Response response;
        try {
            response = serve(route, request);
        } catch (RuntimeException e) {
            ErrorMapper mapper = withServletRequest(new ErrorMapper(), request);
            Reflection.set(mapper, "resource", request.resourceInfo());
            response = mapper.toResponse(e);
        }
        byte[] body = bodyOf(response);
        return new Answer(response.getStatus(), response.getStringHeaders(), body);
    }

    private Response serve(Route route, SimulatedRequest request) {
        ContainerRequestContext context = request.context();
        AuthenticationFilter authentication = new AuthenticationFilter();
        Reflection.set(authentication, "host", host);
        Reflection.set(authentication, "resource", request.resourceInfo());
        authentication.filter(context);
        new ParameterFilter().filter(context);

        Object resource = withServletRequest(Reflection.create(route.method().getDeclaringClass()), request);
        Object result = Reflection.call(resource, route.method(), arguments(route, request, context));
        return result instanceof Response response
                ? response
                : Response.ok(result).build();
    }

    private static Object[] arguments(Route route, SimulatedRequest request, ContainerRequestContext context) {
        NodeRequest checked = NodeRequest.of(context);
        Iterator<RouteParameter> declared = route.parameters().iterator();
        List<Object> arguments = new ArrayList<>();
        for (Parameter parameter : route.method().getParameters()) {
            if (parameter.getAnnotations().length == 0) {
                arguments.add(readEntity(parameter.getType(), request, context));
            } else if (parameter.isAnnotationPresent(PathParam.class)) {
                arguments.add(checked.pathParameter(
                        parameter.getAnnotation(PathParam.class).value()));
            } else {
                RouteParameter next = declared.next();
                arguments.add(next.parse(checked.parameter(next.name())));
            }
        }
        return arguments.toArray();
    }

    @SuppressWarnings("unchecked")
    private static Object readEntity(Class<?> type, SimulatedRequest request, ContainerRequestContext context) {
        MessageBodyReader<?> reader = Stream.<MessageBodyReader<?>>of(new FormReader(), new JsonReader())
                .filter(candidate -> candidate.isReadable(type, type, NO_ANNOTATIONS, MediaType.WILDCARD_TYPE))
                .findFirst()
                .orElseThrow();
        try {
            return ((MessageBodyReader<Object>) withServletRequest(reader, request))
                    .readFrom(
                            (Class<Object>) type,
                            type,
                            NO_ANNOTATIONS,
                            MediaType.WILDCARD_TYPE,
                            context.getHeaders(),
                            context.getEntityStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] bodyOf(Response response) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            if (response.getEntity() instanceof StreamingOutput parts) {
                parts.write(out);
            } else if (response.getEntity() instanceof Record message) {
                Class<?> type = message.getClass();
                new JsonWriter()
                        .writeTo(
                                message,
                                type,
                                type,
                                NO_ANNOTATIONS,
                                MediaType.WILDCARD_TYPE,
                                response.getHeaders(),
                                out);
            } else if (response.hasEntity()) {
                out.write((byte[]) response.getEntity());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    private static <T> T withServletRequest(T target, SimulatedRequest request) {
        Reflection.set(target, "http", request.servletRequest());
        return target;
    }
}
