package org.shardproof.core.proof;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.Ref;

/** Feeds a listed tree to its checks as it is parsed, so that only one entry of each level is ever in memory. */
final class ListingReader {
    /** Züs writes 31. The parser holds on to the names, for every level that is open. */
    private static final int FIELDS = 64;

    /** A listing that can be read but is false. It earns a verdict, where one that cannot be read is refused. */
    static final class Flaw extends RuntimeException {
        private static final long serialVersionUID = 1;

        Flaw(ShardproofException cause) {
            super(cause.getMessage(), cause);
        }
    }

    private record Entry(Ref node, @Nullable ListingCheck children) {}

    private final JsonParser parser;
    private final ProofInput input;
    private final AllocationId allocationId;
    private final Hash namedHash;

    ListingReader(JsonParser parser, ProofInput input, AllocationId allocationId, Hash namedHash) {
        this.parser = parser;
        this.input = input;
        this.allocationId = allocationId;
        this.namedHash = namedHash;
    }

    ListingCheck.Checked root() throws IOException {
        Entry root = entry(0);
        try {
            return ListingCheck.root(allocationId, root.node(), root.children());
        } catch (ShardproofException e) {
            throw new Flaw(e);
        }
    }

    private Entry entry(int depth) throws IOException {
        JsonTokens.expect(parser, JsonToken.START_OBJECT, "a listed entry");
        limit(depth <= Limits.PATH_DEPTH, "a path has at most " + Limits.PATH_DEPTH + " levels");
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        ListingCheck children = null;
        for (int count = 1; parser.nextToken() == JsonToken.FIELD_NAME; count++) {
            limit(count <= FIELDS, "a listed entry has at most " + FIELDS + " fields");
            String name = parser.currentName();
            JsonToken value = parser.nextToken();
            if (name.equals("list") && value != JsonToken.VALUE_NULL) {
                JsonTokens.require(
                        depth == 0 || fields.has("file_id") || isEmptyList(), "file_id must come before list");
                children = parser.hasToken(JsonToken.END_ARRAY)
                        ? null
                        : children(fields.path("file_id").asText(), depth);
            } else if (value == JsonToken.VALUE_STRING) {
                fields.put(name, parser.getText());
            } else if (value == JsonToken.VALUE_NUMBER_INT
                    && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
                fields.put(name, parser.getLongValue());
            } else if (value.isStructStart()) {
                parser.skipChildren();
                // Stands in for the content: only a field that is ignored may have this shape.
                fields.putObject(name);
            } else if (value != JsonToken.VALUE_NULL) {
                fields.set(name, Json.part(parser, JsonNode.class));
            }
        }
        return new Entry(Json.parse(fields, Ref.class), children);
    }

    private boolean isEmptyList() throws IOException {
        return parser.hasToken(JsonToken.START_ARRAY) && !JsonTokens.nextElement(parser);
    }

    private @Nullable ListingCheck children(String fileId, int depth) throws IOException {
        JsonTokens.expect(parser, JsonToken.START_ARRAY, "list");
        ListingCheck check = new ListingCheck(allocationId, fileId, namedHash);
        int count = 0;
        while (JsonTokens.nextElement(parser)) {
            count++;
            limit(
                    count <= Limits.DIRECTORY_ENTRIES,
                    "a directory has at most " + Limits.DIRECTORY_ENTRIES + " entries");
            input.nextPart();
            Entry child = entry(depth + 1);
            try {
                check.add(child.node(), child.children());
            } catch (ShardproofException e) {
                throw new Flaw(e);
            }
            input.nextPart();
        }
        return count == 0 ? null : check;
    }

    private static void limit(boolean condition, String rule) {
        ShardproofException.require(condition, ErrorCode.LIMIT_EXCEEDED, rule);
    }
}
