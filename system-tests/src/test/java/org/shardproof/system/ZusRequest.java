package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** An HTTP request as Go's library writes it for the Züs SDK. It shares no code with our own client. */
final class ZusRequest {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final String method;
    private final String url;
    private final String boundary = UUID.randomUUID().toString();
    private final List<String> query = new ArrayList<>();
    private final Map<String, String> headers = new LinkedHashMap<>();
    private final ByteArrayOutputStream form = new ByteArrayOutputStream();

    ZusRequest(String method, String url) {
        this.method = method;
        this.url = url;
    }

    /** POST and PUT carry their parameters in a form, GET and DELETE in the query. */
    ZusRequest with(String name, Object value) {
        return method.startsWith("P")
                ? part("name=\"" + name + "\"", value.toString().getBytes(UTF_8))
                : query(name, value);
    }

    ZusRequest query(String name, Object value) {
        query.add(name + "=" + URLEncoder.encode(value.toString(), UTF_8));
        return this;
    }

    ZusRequest file(String name, String filename, byte[] bytes) {
        String quoted = filename.replace("\\", "\\\\").replace("\"", "\\\"");
        return part(
                "name=\"" + name + "\"; filename=\"" + quoted + "\"\r\nContent-Type: application/octet-stream", bytes);
    }

    ZusRequest header(String name, Object value) {
        headers.put(name, value.toString());
        return this;
    }

    ZusRequest without(String header) {
        headers.remove(header);
        return this;
    }

    ZusRequest unsigned() {
        return without("X-App-Client-Signature").without("X-App-Client-Signature-V2");
    }

    ZusReply send() {
        if (form.size() == 0) {
            return send(HttpRequest.BodyPublishers.noBody());
        }
        return header("Content-Type", "multipart/form-data; boundary=" + boundary)
                .send(HttpRequest.BodyPublishers.ofByteArrays(
                        List.of(form.toByteArray(), ("--" + boundary + "--\r\n").getBytes(UTF_8))));
    }

    ZusReply send(JsonNode body) {
        return header("Content-Type", "application/json").send(HttpRequest.BodyPublishers.ofString(body.toString()));
    }

    /** The body of a 200. */
    JsonNode ok() {
        return send().ok();
    }

    private ZusRequest part(String disposition, byte[] bytes) {
        form.writeBytes(
                ("--" + boundary + "\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n").getBytes(UTF_8));
        form.writeBytes(bytes);
        form.writeBytes("\r\n".getBytes(UTF_8));
        return this;
    }

    private ZusReply send(HttpRequest.BodyPublisher body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create(url + (query.isEmpty() ? "" : "?" + String.join("&", query))))
                .timeout(Duration.ofMinutes(1))
                .method(method, body);
        headers.forEach(request::header);
        try {
            HttpResponse<byte[]> reply = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
            return new ZusReply(method + " " + url, reply.statusCode(), reply.headers(), reply.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
