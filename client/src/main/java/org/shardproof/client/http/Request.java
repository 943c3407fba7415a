package org.shardproof.client.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;

/** A call to one route of a node, before it is addressed and signed. */
public final class Request {
    private static final int REPLY_BYTES = 16 << 20;

    private final String method;
    private final String route;
    private final Map<String, String> query = new LinkedHashMap<>();
    private final Map<String, String> fields = new LinkedHashMap<>();
    private final Map<String, String> headers = new LinkedHashMap<>();
    private byte @Nullable [] json;
    private final Map<String, byte[]> files = new LinkedHashMap<>();
    private Duration timeout = Duration.ofSeconds(30);
    private int replyLimit = REPLY_BYTES;
    private byte[] replyTail = {};

    public Request(String method, String route) {
        this.method = method;
        this.route = route;
    }

    public Request query(String name, Object value) {
        query.put(name, value.toString());
        return this;
    }

    /** Adds a field to a multipart form. */
    public Request field(String name, String value) {
        fields.put(name, value);
        return this;
    }

    /** Adds a file part to a multipart form. The first is the shard. */
    public Request file(String name, byte[] bytes) {
        files.put(name, bytes);
        return this;
    }

    /** An empty value is left out, since servers may drop it, and the signature would then not hold. */
    public Request header(String name, Object value) {
        if (!value.toString().isEmpty()) {
            headers.put(name, value.toString());
        }
        return this;
    }

    public Request json(byte[] body) {
        json = body;
        return this;
    }

    public Request timeout(Duration whole) {
        timeout = whole;
        return this;
    }

    public Request replyLimit(int bytes) {
        replyLimit = bytes;
        return this;
    }

    /** A buffer for the file data that ends the reply, so that it need not be copied. Only {@link NodeEndpoint#parseSigned} sees it. */
    public Request replyTail(byte[] buffer) {
        replyTail = buffer;
        return this;
    }

    boolean expectsLargeReply() {
        return replyLimit > REPLY_BYTES;
    }

    /** The headers that say who sends this request, to whom, and when. */
    public Map<String, String> signatureHeaders(Wallet sender, NodeId recipientId, long time) {
        Map<String, String> parameters = new HashMap<>(query);
        parameters.putAll(fields);
        Headers.DOWNLOAD_PARAMETERS.stream()
                .filter(headers::containsKey)
                .forEach(name -> parameters.put(name, headers.get(name)));
        RequestSignature signed = new RequestSignature(
                        method,
                        route,
                        recipientId,
                        RequestSignature.digestOf(parameters).hex(),
                        time,
                        UUID.randomUUID().toString(),
                        "")
                .signedBy(sender);
        return Map.of(
                Headers.CLIENT_ID, sender.id(),
                Headers.CLIENT_KEY, sender.publicKey().hex(),
                Headers.TIME, Long.toString(time),
                Headers.NONCE, signed.nonce(),
                Headers.PARAMETERS, signed.parameters(),
                Headers.SIGNATURE, signed.signature());
    }

    public Transport.Exchange to(String baseUrl, Map<String, String> authority) {
        Map<String, String> all = new LinkedHashMap<>(headers);
        all.putAll(authority);
        List<byte[]> body = List.of();
        if (json != null) {
            all.put("Content-Type", "application/json");
            body = List.of(json);
        } else if (!fields.isEmpty()) {
            String boundary = UUID.randomUUID().toString();
            all.put("Content-Type", "multipart/form-data; boundary=" + boundary);
            body = multipart(boundary);
            if (!files.isEmpty()) {
                all.put(Headers.SHARD_SPAN, body.get(0).length + "+" + body.get(1).length);
            }
        }
        String encoded = query.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + URLEncoder.encode(entry.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        URI uri = URI.create(baseUrl + route + (encoded.isEmpty() ? "" : "?" + encoded));
        return new Transport.Exchange(method, uri, all, body, timeout, replyLimit, null, replyTail, List.of());
    }

    private List<byte[]> multipart(String boundary) {
        String opening = "--" + boundary + "\r\nContent-Disposition: form-data; name=\"";
        StringBuilder head = new StringBuilder();
        fields.forEach((name, value) -> head.append(opening + name + "\"\r\n\r\n" + value + "\r\n"));
        List<byte[]> parts = new ArrayList<>();
        files.forEach((name, bytes) -> {
            head.append(opening + name + "\"; filename=\"shard\"\r\nContent-Type: application/octet-stream\r\n\r\n");
            parts.add(head.toString().getBytes(UTF_8));
            parts.add(bytes);
            head.replace(0, head.length(), "\r\n");
        });
        parts.add((head + "--" + boundary + "--\r\n").getBytes(UTF_8));
        return parts;
    }
}
