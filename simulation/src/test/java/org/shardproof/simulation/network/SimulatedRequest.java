package org.shardproof.simulation.network;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.AbstractMultivaluedMap;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MultivaluedHashMap;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.PathSegment;
import jakarta.ws.rs.core.UriInfo;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ShardproofException;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.web.request.NodeRequest;
import org.shardproof.web.route.Route;

/** An exchange as the container shows it to filters and resources. */
final class SimulatedRequest {
    private final Transport.Exchange exchange;
    private final Route route;
    private final MultivaluedMap<String, String> headers =
            new AbstractMultivaluedMap<>(new TreeMap<String, List<String>>(String.CASE_INSENSITIVE_ORDER)) {};
    /** No admission filter runs here, so heap is never short. */
    private final Map<Object, Object> properties = new HashMap<>(Map.of(NodeRequest.HEAP, (LongConsumer) bytes -> {}));

    private final long length;
    private final Body body;

    SimulatedRequest(Transport.Exchange exchange, Route route) {
        this.exchange = exchange;
        this.route = route;
        byte[] bytes = body(exchange);
        this.length = bytes.length;
        this.body = new Body(bytes);
        // A header goes out as UTF-8, and the container reads it as Latin-1.
        exchange.headers().forEach((name, value) -> headers.add(name, new String(value.getBytes(UTF_8), ISO_8859_1)));
        headers.putSingle(HttpHeaders.CONTENT_LENGTH, Long.toString(length));
    }

    static byte[] body(Transport.Exchange exchange) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        exchange.body().forEach(whole::writeBytes);
        try {
            return exchange.bodyFile() == null ? whole.toByteArray() : Files.readAllBytes(exchange.bodyFile());
        } catch (IOException e) {
            throw ShardproofException.io("read the request's body", e);
        }
    }

    ContainerRequestContext context() {
        UriInfo uri = uri();
        return (ContainerRequestContext) Proxy.newProxyInstance(
                ContainerRequestContext.class.getClassLoader(),
                new Class<?>[] {ContainerRequestContext.class},
                (self, method, arguments) -> switch (method.getName()) {
                    case "getMethod" -> exchange.method();
                    case "getUriInfo" -> uri;
                    case "getHeaders" -> headers;
                    case "getEntityStream" -> body;
                    case "getProperty" -> properties.get(arguments[0]);
                    case "setProperty" -> properties.put(arguments[0], arguments[1]);
                    default -> throw new LinkageError("the simulation has no " + method);
                });
    }

    HttpServletRequest servletRequest() {
        return Reflection.stub(
                HttpServletRequest.class,
                Map.of(
                        "getAttribute",
                        properties::get,
                        "getContentLengthLong",
                        none -> length,
                        "getInputStream",
                        none -> body));
    }

    ResourceInfo resourceInfo() {
        return Reflection.stub(ResourceInfo.class, Map.of("getResourceMethod", none -> route.method()));
    }

    private UriInfo uri() {
        String path = exchange.uri().getPath();
        MultivaluedMap<String, String> inPath =
                new MultivaluedHashMap<>(route.match(path).orElseThrow());
        MultivaluedMap<String, String> query = new MultivaluedHashMap<>();
        Stream.ofNullable(exchange.uri().getRawQuery())
                .flatMap(all -> Stream.of(all.split("&")))
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> query.add(pair[0], URLDecoder.decode(pair[1], UTF_8)));
        List<Segment> segments =
                Stream.of(path.substring(1).split("/")).map(Segment::new).toList();
        return Reflection.stub(
                UriInfo.class,
                Map.of(
                        "getQueryParameters", none -> query,
                        "getPathParameters", none -> inPath,
                        "getPathSegments", none -> segments));
    }

    private record Segment(String getPath) implements PathSegment {
        @Override
        public MultivaluedMap<String, String> getMatrixParameters() {
            return new MultivaluedHashMap<>();
        }
    }

    private static final class Body extends ServletInputStream {
        private final ByteArrayInputStream bytes;

        Body(byte[] body) {
            this.bytes = new ByteArrayInputStream(body);
        }

        @Override
        public int read() {
            return bytes.read();
        }

        @Override
        public int read(byte[] into, int offset, int length) {
            return bytes.read(into, offset, length);
        }

        @Override
        public boolean isFinished() {
            return bytes.available() == 0;
        }

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void setReadListener(ReadListener listener) {
            throw new UnsupportedOperationException();
        }
    }
}
