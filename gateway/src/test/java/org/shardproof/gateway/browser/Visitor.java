package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.shardproof.core.io.Json;
import org.shardproof.gateway.keys.AccessKey;

/** Makes the calls that the pages make. A query is names and values in turn. */
record Visitor(URI site, String cookie, String token) {
    static Visitor loggedIn(URI site, AccessKey key) {
        HttpResponse<byte[]> answer = logIn(site, key.accessKey(), key.secretKey());
        return new Visitor(
                site,
                answer.headers().firstValue("Set-Cookie").orElseThrow().split(";")[0],
                json(answer).get("token").asText());
    }

    static HttpResponse<byte[]> logIn(URI site, String accessKey, String secretKey) {
        return new Visitor(site, "", "none")
                .send("POST", "/api/login", Json.bytes(new Sessions.Login(accessKey, secretKey)));
    }

    static String address(String call, Object... query) {
        StringBuilder address = new StringBuilder("/api/" + call + "?");
        for (int i = 0; i < query.length; i += 2) {
            address.append(query[i] + "=" + Exchange.encoded(query[i + 1].toString()) + "&");
        }
        return address.toString();
    }

    static JsonNode json(HttpResponse<byte[]> answer) {
        assertThat(answer.statusCode()).as(text(answer)).isEqualTo(200);
        return Json.parse(answer.body(), JsonNode.class);
    }

    static String text(HttpResponse<byte[]> answer) {
        return new String(answer.body(), UTF_8);
    }

    HttpResponse<byte[]> get(String call, Object... query) {
        return send("GET", address(call, query), new byte[0]);
    }

    HttpResponse<byte[]> post(String call, Object... query) {
        return send("POST", address(call, query), new byte[0]);
    }

    String read(String path) {
        HttpResponse<byte[]> answer = get("content", "path", path);
        assertThat(answer.statusCode()).as(text(answer)).isEqualTo(200);
        return text(answer);
    }

    /** The items of all pages. */
    List<JsonNode> all(String call, Object... query) {
        List<JsonNode> items = new ArrayList<>();
        String after = "";
        do {
            JsonNode page = json(send("GET", address(call, query) + "after=" + Exchange.encoded(after), new byte[0]));
            page.get("items").forEach(items::add);
            after = page.get("next").asText();
        } while (!after.isEmpty());
        return items;
    }

    List<String> names(String call, Object... query) {
        return all(call, query).stream()
                .map(item -> item.findValue("name").asText())
                .toList();
    }

    HttpResponse<byte[]> upload(String folder, boolean replace, Map<String, String> files) {
        List<Upload.Item> items = new ArrayList<>();
        StringBuilder contents = new StringBuilder();
        new TreeMap<>(files).forEach((name, text) -> {
            items.add(new Upload.Item(name, false, text.length(), 1000));
            contents.append(text);
        });
        return upload(folder, replace, items, contents.toString().getBytes(UTF_8));
    }

    HttpResponse<byte[]> upload(String folder, boolean replace, List<Upload.Item> items, byte[] contents) {
        return upload(folder, replace, items, new ByteArrayInputStream(contents));
    }

    HttpResponse<byte[]> upload(String folder, boolean replace, List<Upload.Item> items, InputStream contents) {
        byte[] manifest = Json.bytes(new Upload.Manifest(items));
        ByteBuffer start =
                ByteBuffer.allocate(4 + manifest.length).putInt(manifest.length).put(manifest);
        return send(
                request(address("upload", "path", folder, "replace", replace))
                        .POST(HttpRequest.BodyPublishers.ofInputStream(
                                () -> new SequenceInputStream(new ByteArrayInputStream(start.array()), contents))),
                HttpResponse.BodyHandlers.ofByteArray());
    }

    InputStream download(String address) {
        return send(request(address), HttpResponse.BodyHandlers.ofInputStream()).body();
    }

    HttpResponse<byte[]> send(String method, String address, byte[] body, String... headers) {
        HttpRequest.Builder request = request(address).method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return send(request, HttpResponse.BodyHandlers.ofByteArray());
    }

    private HttpRequest.Builder request(String address) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(site + address));
        Map.of("Cookie", cookie, Sessions.TOKEN, token).forEach((name, value) -> {
            if (!value.isEmpty()) {
                request.header(name, value);
            }
        });
        return request;
    }

    private static <T> HttpResponse<T> send(HttpRequest.Builder request, HttpResponse.BodyHandler<T> body) {
        return Site.HTTP.sendAsync(request.build(), body).join();
    }
}
