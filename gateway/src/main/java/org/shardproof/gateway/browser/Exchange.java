package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RawNames;

/** One request and its answer, read and written by blocking. */
record Exchange(Request request, Response response) {
    static final int JSON_BYTES = 4 << 20;

    private static final String NOTHING_RUNS = "sandbox; default-src 'none'; frame-ancestors 'none'";

    /** Starts the answer, or starts it again. Only an answer that sets a policy of its own can run or load anything. */
    void begin() {
        response.reset();
        set("Content-Security-Policy", NOTHING_RUNS);
        set("X-Content-Type-Options", "nosniff");
        set("Referrer-Policy", "no-referrer");
        set("Cross-Origin-Resource-Policy", "same-origin");
        // Or the browser would keep decrypted files on its disk.
        set("Cache-Control", "no-store");
    }

    String path() {
        return requireNonNullElse(request.getHttpURI().getPath(), "");
    }

    /** HEAD counts as GET. */
    String method() {
        return isHead() ? "GET" : request.getMethod();
    }

    boolean isHead() {
        return request.getMethod().equals("HEAD");
    }

    /** Empty if it is absent, as for a parameter. */
    String header(String name) {
        return requireNonNullElse(request.getHeaders().get(name), "");
    }

    /** Jetty's own decoder would refuse a name whose bytes are not UTF-8. */
    String parameter(String name) {
        for (String pair :
                requireNonNullElse(request.getHttpURI().getQuery(), "").split("&", -1)) {
            if (pair.startsWith(name + "=")) {
                try {
                    String bytes = new String(pair.substring(name.length() + 1).getBytes(UTF_8), ISO_8859_1);
                    return RawNames.text(URLDecoder.decode(bytes, ISO_8859_1).getBytes(ISO_8859_1));
                } catch (IllegalArgumentException e) {
                    throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, name + " has a stray %", e);
                }
            }
        }
        return "";
    }

    /** The reverse of {@link #parameter}. It also suits a header's {@code filename*}. */
    static String encoded(String text) {
        return URLEncoder.encode(new String(RawNames.bytes(text), ISO_8859_1), ISO_8859_1)
                .replace("+", "%20")
                .replace("*", "%2A");
    }

    /** 0 if it is absent. */
    long number(String name) {
        String text = parameter(name);
        ShardproofException.require(
                text.matches("[0-9]{0,18}"), ErrorCode.INVALID_PARAMETERS, name + " is not a number");
        return text.isEmpty() ? 0 : Long.parseLong(text);
    }

    InputStream body() {
        return Content.Source.asInputStream(request);
    }

    <T> T json(Class<T> type, int mostBytes) throws IOException {
        byte[] json = body().readNBytes(mostBytes + 1);
        ShardproofException.require(
                json.length <= mostBytes, ErrorCode.LIMIT_EXCEEDED, "this request has at most " + mostBytes + " bytes");
        return Json.parse(json, type);
    }

    void set(String header, Object value) {
        response.getHeaders().put(header, value.toString());
    }

    void send(Object value) throws IOException {
        send("application/json", Json.bytes(value));
    }

    void send(String type, byte[] content) throws IOException {
        set("Content-Type", type);
        set("Content-Length", content.length);
        Content.Sink.write(response, true, ByteBuffer.wrap(content));
    }

    /** Closing it would end the answer as if it were whole. */
    OutputStream out() {
        return Content.Sink.asOutputStream(response);
    }
}
