package org.shardproof.core.proof;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Steps through streamed JSON in the dialect of {@code Json}, where null is the same as absent. */
final class JsonTokens {
    private JsonTokens() {}

    static void expect(JsonParser parser, JsonToken token, String what) {
        require(parser.hasToken(token), what + " is malformed");
    }

    /** Moves to the value of the object's next field that is not null, if there is one. */
    static boolean nextField(JsonParser parser) throws IOException {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            if (parser.nextToken() != JsonToken.VALUE_NULL) {
                return true;
            }
        }
        return false;
    }

    static boolean nextElement(JsonParser parser) throws IOException {
        return parser.nextToken() != JsonToken.END_ARRAY;
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw malformed(otherwise);
        }
    }

    static ShardproofException malformed(String reason) {
        return new ShardproofException(ErrorCode.INVALID_PARAMETERS, "invalid JSON: " + reason);
    }
}
