package org.shardproof.core.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.tree.RemotePath;

/** Each typed message has a twin of plain strings, which is how the protocol defines it. */
class TextValueJsonTest {
    record Typed(
            AllocationId allocation,
            @Nullable NodeId node,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Hash root,
            List<Hash> roots,
            Map<RemotePath, NodeId> holders) {}

    record Plain(
            String allocation,
            @Nullable String node,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) String root,
            List<String> roots,
            Map<String, String> holders) {}

    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    record Sparse(RemotePath path, Hash root, String name) {}

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{}",
                "{\"allocation\":null,\"node\":null,\"root\":null}",
                "{\"allocation\":\"\",\"node\":\"\",\"root\":\"\",\"roots\":[\"\"]}",
                "{\"allocation\":7,\"root\":\" Not hex \"}",
                "{\"allocation\":\"a1\",\"node\":\"b2\",\"root\":\"c3\",\"roots\":[\"d4\"],\"holders\":{\"/é \\\"\":\"e5\"}}"
            })
    void areReadAndWrittenAsStringsAre(String json) {
        assertThat(Json.text(Json.parse(json, Typed.class))).isEqualTo(Json.text(Json.parse(json, Plain.class)));
    }

    @Test
    void keysHaveTheirType() {
        assertThat(Json.parse("{\"holders\":{\"/a\":\"b2\"}}", Typed.class).holders())
                .containsExactly(Map.entry(new RemotePath("/a"), new NodeId("b2")));
    }

    @Test
    void emptyOnesAreLeftOutWhereDefaultsAre() {
        assertThat(Json.text(new Sparse(RemotePath.ROOT, Hash.NONE, ""))).isEqualTo("{\"path\":\"/\"}");
    }

    @Test
    void anObjectIsNoId() {
        assertThatThrownBy(() -> Json.parse("{\"allocation\":{\"hex\":\"a1\"}}", Typed.class))
                .hasMessage("invalid JSON: allocation is malformed");
    }
}
