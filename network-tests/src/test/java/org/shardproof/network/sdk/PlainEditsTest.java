package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Inspection;
import org.shardproof.core.io.Json;
import org.shardproof.network.fixture.Owner;

/** The same edits where each file is an object, which blobbers know by its path. */
class PlainEditsTest extends EditsTest {
    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @Test
    void aBlobbersOwnListingsAgreeWithTheLedger() throws IOException {
        stored("listed/a/b", 10);
        Function<Inspection, JsonNode> reply = view -> {
            List<String> pages = new ArrayList<>();
            storage.inspect(owner.slot(2).name(), view, "/listed", pages::add);
            assertThat(pages).hasSize(1);
            return Json.parse(pages.get(0), JsonNode.class);
        };
        String root = owner.allocation().version().root(2).hex();

        assertThat(reply.apply(Inspection.META).get("actual_file_size").asLong())
                .isEqualTo(10);
        assertThat(reply.apply(Inspection.LIST).at("/list/0/name").asText()).isEqualTo("a");
        assertThat(reply.apply(Inspection.REFS).get("refs").findValuesAsText("path"))
                .containsExactly("/listed", "/listed/a", "/listed/a/b");
        assertThat(reply.apply(Inspection.OBJECT_TREE)
                        .at("/list/0/list/0/meta_data/actual_file_hash")
                        .asText())
                .isEqualTo(storage.stat("/listed/a/b").hash());
        assertThat(reply.apply(Inspection.REFERENCE_PATH).at("/meta_data/hash").asText())
                .isEqualTo(root);
        assertThat(reply.apply(Inspection.MARKERS)
                        .at("/latest_write_marker/allocation_root")
                        .asText())
                .isEqualTo(root);
    }
}
