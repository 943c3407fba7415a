package org.shardproof.testing.zus;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** An HTTP request as Go's library writes it for the Züs SDK. It shares no code with our own client. */
public final class ZusRequest {
    private final ZusTransport transport;

    private final String method;
    private final String url;
    private final String boundary = UUID.randomUUID().toString();
    private final List<String> query = new ArrayList<>();
    private final Map<String, String> headers = new LinkedHashMap<>();
    private final ByteArrayOutputStream form = new ByteArrayOutputStream();

    public ZusRequest(ZusTransport transport, String method, String url) {
        this.transport = transport;
        this.method = method;
        this.url = url;
    }

    /** POST and PUT carry their parameters in a form, GET and DELETE in the query. */
    public ZusRequest with(String name, Object value) {
        return method.startsWith("P")
                ? part("name=\"" + name + "\"", value.toString().getBytes(UTF_8))
                : query(name, value);
    }

    public ZusRequest query(String name, Object value) {
        query.add(name + "=" + URLEncoder.encode(value.toString(), UTF_8));
        return this;
    }

    public ZusRequest file(String name, String filename, byte[] bytes) {
        String quoted = filename.replace("\\", "\\\\").replace("\"", "\\\"");
        return part(
                "name=\"" + name + "\"; filename=\"" + quoted + "\"\r\nContent-Type: application/octet-stream", bytes);
    }

    public ZusRequest header(String name, Object value) {
        headers.put(name, value.toString());
        return this;
    }

    public ZusRequest without(String header) {
        headers.remove(header);
        return this;
    }

    public ZusRequest unsigned() {
        return without("X-App-Client-Signature").without("X-App-Client-Signature-V2");
    }

    public ZusReply send() {
        if (form.size() == 0) {
            return send(new byte[0]);
        }
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        body.writeBytes(form.toByteArray());
        body.writeBytes(("--" + boundary + "--\r\n").getBytes(UTF_8));
        return header("Content-Type", "multipart/form-data; boundary=" + boundary)
                .send(body.toByteArray());
    }

    public ZusReply send(JsonNode body) {
        return header("Content-Type", "application/json").send(body.toString().getBytes(UTF_8));
    }

    /** The body of a 200. */
    public JsonNode ok() {
        return send().ok();
    }

    private ZusRequest part(String disposition, byte[] bytes) {
        form.writeBytes(
                ("--" + boundary + "\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n").getBytes(UTF_8));
        form.writeBytes(bytes);
        form.writeBytes("\r\n".getBytes(UTF_8));
        return this;
    }

    private ZusReply send(byte[] body) {
        return transport.send(
                method, URI.create(url + (query.isEmpty() ? "" : "?" + String.join("&", query))), headers, body);
    }
}
