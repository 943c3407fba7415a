package org.shardproof.testing.zus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.ShardRoots;

/** As much of one blobber's tree as it has sent, edited and hashed by the Züs rules. A node without a hash is stale. */
public final class ZusTree {
    private static final String FILE_HASH = "allocation_id:type:name:path:size:validation_root:fixed_merkle_root"
            + ":actual_file_size:actual_file_hash:chunk_size:file_id";

    public final ObjectNode newIds = ZusReply.JSON.createObjectNode();
    private final ZusBlobber blobber;
    private final String connection;
    private final Map<String, ObjectNode> nodes =
            new TreeMap<>((left, right) -> Arrays.compareUnsigned(left.getBytes(UTF_8), right.getBytes(UTF_8)));

    /** New ids follow from the connection, so that they are the same on all blobbers. */
    public ZusTree(ZusBlobber blobber, String connection) {
        this.blobber = blobber;
        this.connection = connection;
    }

    public static String name(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    public static String parent(String path) {
        return path.equals("/") ? "" : path.substring(0, Math.max(1, path.lastIndexOf('/')));
    }

    public static String child(String directory, String name) {
        return (directory.equals("/") ? "" : directory) + "/" + name;
    }

    public void load(JsonNode tree) {
        nodes.put(
                tree.requiredAt("/meta_data/path").asText(),
                tree.required("meta_data").deepCopy());
        tree.path("list").forEach(this::load);
    }

    public void put(ZusFile file) {
        ShardRoots roots = file.roots(blobber);
        touch(file.path(), "f")
                .put("size", file.shard(blobber).length)
                .put("validation_root", roots.validationRoot().hex())
                .put("fixed_merkle_root", roots.fixedMerkleRoot().hex())
                .put("actual_file_size", file.content().length)
                .put("actual_file_hash", file.hash())
                .put("chunk_size", ZusFile.BLOCK);
    }

    public void mkdir(String path) {
        touch(path, "d");
    }

    public void remove(String path) {
        children(path).forEach(this::remove);
        mkdir(path.equals("/") ? path : parent(path));
        nodes.keySet().removeIf(known -> known.equals(path) && !known.equals("/"));
    }

    public void copy(String from, String to, boolean keepIds) {
        mkdir(parent(to));
        ObjectNode node =
                requireNonNull(nodes.get(from)).deepCopy().put("path", to).put("name", name(to));
        nodes.put(to, (keepIds ? node : node.put("file_id", newId(to))).put("hash", ""));
        children(from).forEach(child -> copy(child, child(to, name(child)), keepIds));
    }

    /** Forgets the hashes that the blobber sent. For a tree that was loaded whole. */
    public void distrust() {
        nodes.values().forEach(node -> node.put("hash", ""));
    }

    /** The node, with fresh hashes and size. */
    public JsonNode fold(String path) {
        ObjectNode node = requireNonNull(nodes.get(path));
        if (!node.required("hash").asText().isEmpty()) {
            return node;
        }
        if (node.required("type").asText().equals("f")) {
            return node.put("hash", ZusBlobber.hash(node, FILE_HASH))
                    .put("file_meta_hash", ZusBlobber.hash(node, "path:size:actual_file_size:actual_file_hash"));
        }
        List<JsonNode> children = children(path).stream().map(this::fold).toList();
        String own = blobber.allocationId() + ":" + path + ":"
                + node.required("file_id").asText();
        return node.put("hash", Hashes.sha3(own + join(children, "hash")).hex())
                .put(
                        "file_meta_hash",
                        Hashes.sha3(path + join(children, "file_meta_hash")).hex())
                .put(
                        "size",
                        children.stream()
                                .mapToLong(child -> child.required("size").asLong())
                                .sum());
    }

    private ObjectNode touch(String path, String type) {
        if (!path.equals("/")) {
            mkdir(parent(path));
        }
        return nodes.computeIfAbsent(
                        path,
                        absent -> ZusReply.JSON
                                .createObjectNode()
                                .put("allocation_id", blobber.allocationId())
                                .put("type", type)
                                .put("name", name(path))
                                .put("path", path)
                                .put("file_id", newId(path)))
                .put("hash", "");
    }

    private String newId(String path) {
        String id = UUID.nameUUIDFromBytes((connection + path).getBytes(UTF_8)).toString();
        newIds.put(path, id);
        return id;
    }

    private List<String> children(String directory) {
        return nodes.keySet().stream()
                .filter(path -> parent(path).equals(directory))
                .toList();
    }

    private static String join(List<JsonNode> children, String field) {
        return children.stream().map(child -> child.required(field).asText()).collect(Collectors.joining(":"));
    }
}
