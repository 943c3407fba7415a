package org.shardproof.testing.zus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;

/** A reply, and the shapes in which a Züs client expects errors. */
public record ZusReply(String request, int status, Map<String, List<String>> headers, byte[] body) {
    public static final ObjectMapper JSON = new ObjectMapper();

    public static List<JsonNode> items(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false).toList();
    }

    public static List<String> each(JsonNode array, String pointer) {
        return items(array).stream()
                .map(item -> item.requiredAt(pointer).asText())
                .toList();
    }

    public static List<String> fields(JsonNode object) {
        return object.properties().stream().map(Map.Entry::getKey).toList();
    }

    /** Every field but {@code list} as text, so that several can be asserted at once. */
    public static Map<String, String> values(JsonNode object) {
        return object.properties().stream()
                .filter(field -> field.getValue().isValueNode())
                .collect(Collectors.toMap(
                        Map.Entry::getKey, field -> field.getValue().asText()));
    }

    public String text() {
        return new String(body, UTF_8);
    }

    public JsonNode json() {
        try {
            return JSON.readTree(body);
        } catch (IOException e) {
            throw new AssertionError(this + " is not JSON", e);
        }
    }

    public byte[] bytes() {
        assertStatus(200);
        return body;
    }

    public JsonNode ok() {
        assertStatus(200);
        return json();
    }

    /** The shape of most routes. */
    public void assertError(String code) {
        assertStatus(400);
        assertThat(json().path("code").asText()).as("%s", this).isEqualTo(code);
        assertThat(json().path("error").asText()).as("%s", this).startsWith(code + ": ");
    }

    /** The shape of commit, rollback and objecttree. */
    public void assertErrorWithoutCode(int expectedStatus, String code) {
        assertStatus(expectedStatus);
        assertThat(fields(json())).as("%s", this).containsExactly("error");
        assertThat(json().path("error").asText()).as("%s", this).startsWith(code + ": ");
    }

    /** The shape of download, redeem and the lock. */
    public void assertPlainError(String code) {
        assertStatus(400);
        assertThat(text()).as("%s", this).startsWith(code + ": ");
        assertThat(headers.get("X-App-Error-Code")).as("%s", this).containsExactly(code);
    }

    @Override
    public String toString() {
        return request + " -> " + status + " " + (status == 200 ? "" : text());
    }

    private void assertStatus(int expected) {
        assertThat(status).as("%s", this).isEqualTo(expected);
    }
}
