package org.shardproof.simulation.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.core.MultivaluedHashMap;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.PathSegment;
import jakarta.ws.rs.core.UriInfo;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ShardproofException;
import org.shardproof.simulation.ambient.Reflection;

/** An exchange as a servlet container shows it. */
final class Requests {
    private Requests() {}

    static byte[] body(Transport.Exchange exchange) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        exchange.body().forEach(whole::writeBytes);
        try {
            return exchange.bodyFile() == null ? whole.toByteArray() : Files.readAllBytes(exchange.bodyFile());
        } catch (IOException e) {
            throw ShardproofException.io("read the request's body", e);
        }
    }

    static HttpServletRequest request(Transport.Exchange exchange) {
        Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(exchange.headers());
        byte[] body = body(exchange);
        ServletInputStream stream = new Body(body);
        return Reflection.stub(
                HttpServletRequest.class,
                Map.of(
                        "getMethod", none -> exchange.method(),
                        "getHeader", headers::get,
                        "getContentType", none -> headers.get("Content-Type"),
                        "getContentLengthLong", none -> (long) body.length,
                        "getInputStream", none -> stream));
    }

    static UriInfo uri(Transport.Exchange exchange, List<String> path, MultivaluedMap<String, String> parameters) {
        MultivaluedMap<String, String> query = new MultivaluedHashMap<>();
        Stream.ofNullable(exchange.uri().getRawQuery())
                .flatMap(all -> Stream.of(all.split("&")))
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> query.add(pair[0], URLDecoder.decode(pair[1], UTF_8)));
        List<Segment> segments = path.stream().map(Segment::new).toList();
        return Reflection.stub(
                UriInfo.class,
                Map.of(
                        "getQueryParameters", none -> query,
                        "getPathParameters", none -> parameters,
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
