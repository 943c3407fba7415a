package org.shardproof.testing.zus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A connection to some of an allocation's blobbers, staged and committed in the order of the Züs SDK. */
public final class ZusConnection {
    /** What a commit sends. The marker is not signed yet. */
    public record Draft(ObjectNode marker, ObjectNode fileIds) {}

    public final String id = UUID.randomUUID().toString();
    private final List<ZusBlobber> blobbers;
    private final ZusMarkers markers;
    private final List<ZusOperation> operations = new ArrayList<>();

    public ZusConnection(List<ZusBlobber> blobbers, ZusMarkers markers) {
        this.blobbers = blobbers;
        this.markers = markers;
        blobbers.forEach(blobber -> blobber.request("POST", "connection/create")
                .with("connection_id", id)
                .ok());
    }

    public ZusConnection stage(ZusOperation... more) {
        operations.addAll(List.of(more));
        blobbers.forEach(blobber -> Stream.of(more)
                .forEach(operation -> operation.stage().apply(blobber, id).ok()));
        return this;
    }

    /** Returns the markers' one timestamp. */
    public long commit() {
        blobbers.forEach(blobber ->
                assertThat(blobber.lock(id).ok().required("status").asInt()).isEqualTo(2));
        try {
            long timestamp = nextTimestamp();
            blobbers.forEach(blobber -> {
                Draft draft = draft(blobber, timestamp);
                blobber.commit(id, markers.signed(draft.marker(), blobber.wallet()), draft.fileIds())
                        .ok();
            });
            return timestamp;
        } finally {
            blobbers.forEach(blobber -> blobber.unlock(id).send().bytes());
        }
    }

    public void rollBack() {
        rollBack(marker -> {});
    }

    /** {@code amend} sees each marker before it is signed. */
    public void rollBack(Consumer<ObjectNode> amend) {
        blobbers.forEach(blobber -> {
            ObjectNode marker = markers.undoing(blobber);
            amend.accept(marker);
            blobber.rollback(id, markers.signed(marker, blobber.wallet())).ok();
        });
    }

    public long nextTimestamp() {
        return Math.max(
                ZusBlobber.now(),
                blobbers.get(0).latestMarker().path("timestamp").asLong() + 1);
    }

    public Draft draft(ZusBlobber blobber, long timestamp) {
        List<String> sources = operations.stream()
                .map(ZusOperation::source)
                .filter(source -> !source.isEmpty())
                .toList();
        List<String> paths = Stream.concat(operations.stream().map(ZusOperation::path), sources.stream())
                .toList();
        JsonNode known = blobber.request("GET", "file/referencepath")
                .with("paths", ZusReply.JSON.valueToTree(paths))
                .ok();
        ZusTree tree = new ZusTree(blobber, id);
        tree.load(known);
        sources.forEach(source -> tree.load(blobber.objectTree(source).ok()));
        operations.forEach(operation -> operation.apply().accept(tree));
        JsonNode root = tree.fold("/");
        long growth = root.required("size").asLong()
                - known.requiredAt("/meta_data/size").asLong();
        return new Draft(
                markers.next(blobber, known.required("latest_write_marker"), root, growth, timestamp), tree.newIds);
    }
}
