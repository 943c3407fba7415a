package org.shardproof.core;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.io.Json;

/** Changes a message the way a sender can: in its JSON. */
public final class JsonEdits {
    private JsonEdits() {}

    /** A copy with the field at a JSON pointer, such as {@code /list/0/size}, set to a value. */
    public static <T extends Record> T with(T message, String pointer, @Nullable Object value) {
        @SuppressWarnings("unchecked")
        Class<T> type = (Class<T>) message.getClass();
        return Json.parse(Json.bytes(edited(Json.tree(message), pointer, value)), type);
    }

    public static JsonNode edited(JsonNode original, String pointer, @Nullable Object value) {
        JsonNode copy = original.deepCopy();
        JsonPointer at = JsonPointer.compile(pointer);
        JsonNode replacement = value == null ? null : Json.tree(value);
        if (copy.at(at.head()) instanceof ArrayNode array) {
            array.set(at.last().getMatchingIndex(), replacement);
        } else {
            ((ObjectNode) copy.at(at.head())).set(at.last().getMatchingProperty(), replacement);
        }
        return copy;
    }
}
