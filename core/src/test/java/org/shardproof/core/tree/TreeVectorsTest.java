package org.shardproof.core.tree;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.Shards;
import org.shardproof.core.Vectors;
import org.shardproof.core.blobber.FileIdMeta;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;

class TreeVectorsTest {
    @Test
    void everyCommitGivesTheSameNodesRootsAndIds() {
        assertThat(Vectors.read("trees.json").get("cases")).hasSize(4).allSatisfy(TreeVectorsTest::replay);
    }

    private static void replay(JsonNode vector) {
        AllocationId allocationId = new AllocationId(vector.get("allocation_id").asText());
        MemoryTree<Ref> client = MemoryTree.ofRefs(allocationId);
        MemoryTree<Ref> blobber = MemoryTree.ofRefs(allocationId);
        long size = 0;
        for (JsonNode commit : vector.get("commits")) {
            // The client derives ids afresh for each operation; the blobber takes them all from the commit.
            Map<RemotePath, String> issued = new HashMap<>();
            for (JsonNode operation : commit.get("operations")) {
                FileIds ids = new FileIds(UUID.fromString(operation.path("uuid").asText(new UUID(0, 0).toString())));
                client.edit(ids, editor -> apply(allocationId, operation, editor));
                issued.putAll(ids.issued());
            }
            FileIdMeta sent = Json.parse(commit.get("file_id_meta"), FileIdMeta.class);
            Ref root = blobber.edit(
                            FileIds.chosen(sent.ids()),
                            editor -> commit.get("operations")
                                    .forEach(operation -> apply(allocationId, operation, editor)))
                    .root();

            assertThat(Json.tree(new FileIdMeta(issued))).isEqualTo(commit.get("file_id_meta"));
            assertThat(client.nodes()).isEqualTo(blobber.nodes());
            assertThat(root.hash().hex())
                    .isEqualTo(commit.get("allocation_root").asText());
            assertThat(root.fileMetaHash().hex())
                    .isEqualTo(commit.get("file_meta_root").asText());
            assertThat(root.size() - size).isEqualTo(commit.get("size_change").asLong());
            assertThat(blobber.nodes()).hasSameSizeAs(commit.get("nodes"));
            assertThat(depthFirst(blobber, root).toList())
                    .zipSatisfy(commit.get("nodes"), TreeVectorsTest::assertSameFields);
            size = root.size();
        }
    }

    private static void apply(AllocationId allocationId, JsonNode operation, TreeEditor<Ref> editor) {
        RemotePath path = new RemotePath(operation.get("path").asText());
        RemotePath inDestination = new RemotePath(operation.path("dest").asText()).child(path.name());
        switch (operation.get("op").asText()) {
            case "upload", "update" -> {
                JsonNode entry = operation.get("content");
                byte[] file = Shards.fileOf(entry);
                ShardContent content = Shards.content(Shards.named(entry), file.length, Shards.md5(file));
                editor.put(path, id -> Ref.file(allocationId, path, id, content));
            }
            case "mkdir" -> editor.mkdir(path);
            case "rename" ->
                editor.move(path, path.parent().child(operation.get("new_name").asText()));
            case "copy" -> editor.copy(path, inDestination);
            case "move" -> editor.move(path, inDestination);
            case "delete" -> editor.remove(path);
            default -> throw new AssertionError("unknown operation " + operation);
        }
    }

    private static Stream<Ref> depthFirst(MemoryTree<Ref> tree, Ref node) {
        return Stream.concat(Stream.of(node), tree.children(node).stream().flatMap(child -> depthFirst(tree, child)));
    }

    private static void assertSameFields(Ref actual, JsonNode expected) {
        JsonNode written = Json.tree(actual);
        expected.properties().stream()
                .filter(field -> !field.getKey().endsWith("hash_data"))
                .forEach(field -> assertThat(written.path(field.getKey()).asText())
                        .as("%s of %s", field.getKey(), actual.path())
                        .isEqualTo(field.getValue().asText()));
    }
}
