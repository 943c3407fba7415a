package org.shardproof.simulation.network;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.core.MultivaluedHashMap;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import jakarta.ws.rs.core.UriInfo;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.client.http.Transport;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.web.Api;
import org.shardproof.web.ErrorMapper;
import org.shardproof.web.NodeResource;

/** Hands an exchange to the product's own JAX-RS resources and error mapper, as the server would. */
public final class Routes implements Transport {
    private record Route(String verb, List<String> template, Class<?> resource, Method method) {
        boolean matches(String asked, List<String> path) {
            return verb.equals(asked)
                    && path.size() == template.size()
                    && IntStream.range(0, path.size())
                            .allMatch(at -> isParameter(at) || template.get(at).equals(path.get(at)));
        }

        boolean isParameter(int at) {
            return template.get(at).startsWith("{");
        }
    }

    private static final List<Route> ALL = new Api()
            .getClasses().stream()
                    .filter(NodeResource.class::isAssignableFrom)
                    .flatMap(resource -> Stream.of(resource.getMethods()).flatMap(method -> routeOf(resource, method)))
                    .toList();

    private final NodeHost host = new NodeHost();

    public Routes(HostedNodes nodes) {
        Reflection.set(host, "nodes", nodes);
    }

    /** A reply with its headers. */
    public record Answer(int status, Map<String, List<String>> headers, byte[] body) {}

    @Override
    public Reply send(Exchange exchange) {
        Answer answer = answer(exchange);
        return new Reply(answer.status(), answer.body());
    }

    public Answer answer(Exchange exchange) {
        List<String> path = segments(exchange.uri().getPath());
        Route route = ALL.stream()
                .filter(candidate -> candidate.matches(exchange.method(), path))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no route takes " + exchange.uri()));
        HttpServletRequest request = Requests.request(exchange);
        MultivaluedMap<String, String> parameters = new MultivaluedHashMap<>();
        IntStream.range(0, path.size())
                .filter(route::isParameter)
                .forEach(at ->
                        parameters.add(route.template().get(at).replace("{", "").replace("}", ""), path.get(at)));
        UriInfo uri = Requests.uri(exchange, path, parameters);
        Object resource = withContext(Reflection.create(route.resource()), request, uri);
        Reflection.set(resource, "host", host);
        Response response;
        try {
            response = (Response)
                    (route.method().getParameterCount() == 0
                            ? Reflection.call(resource, route.method())
                            : Reflection.call(resource, route.method(), request));
        } catch (RuntimeException e) {
            response = withContext(new ErrorMapper(), request, uri).toResponse(e);
        }
        return new Answer(response.getStatus(), response.getStringHeaders(), bodyOf(response));
    }

    private static byte[] bodyOf(Response response) {
        if (response.getEntity() instanceof StreamingOutput parts) {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            try {
                parts.write(out);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return out.toByteArray();
        }
        return response.hasEntity() ? (byte[]) response.getEntity() : new byte[0];
    }

    private static <T> T withContext(T target, HttpServletRequest request, UriInfo uri) {
        Reflection.set(target, "request", request);
        Reflection.set(target, "uri", uri);
        return target;
    }

    private static Stream<Route> routeOf(Class<?> resource, Method method) {
        String template = Stream.of(resource, method)
                .map(part -> part.getAnnotation(jakarta.ws.rs.Path.class))
                .filter(Objects::nonNull)
                .map(jakarta.ws.rs.Path::value)
                .collect(Collectors.joining("/"));
        return Stream.of(method.getAnnotations())
                .map(annotation -> annotation.annotationType().getAnnotation(HttpMethod.class))
                .filter(Objects::nonNull)
                .map(verb -> new Route(verb.value(), segments(template), resource, method));
    }

    private static List<String> segments(String path) {
        return Stream.of(path.split("/")).filter(name -> !name.isEmpty()).toList();
    }
}
