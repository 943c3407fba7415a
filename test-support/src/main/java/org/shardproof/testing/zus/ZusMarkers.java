package org.shardproof.testing.zus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;

/** Write markers, with the chain fields of the Züs SDK or in the older form without them. */
public record ZusMarkers(boolean chained) {
    /** {@code latest} is a JSON null before the first write. */
    public ObjectNode next(ZusBlobber to, JsonNode latest, JsonNode root, long size, long timestamp) {
        String previous = latest.path("allocation_root").asText();
        return marker(to, latest, root.required("hash").asText(), previous, size)
                .put("file_meta_root", root.required("file_meta_hash").asText())
                .put("timestamp", timestamp);
    }

    /** Undoes the blobber's latest commit. Its size is minus that commit's. */
    public ObjectNode undoing(ZusBlobber to) {
        JsonNode markers = to.markers();
        JsonNode latest = markers.required("latest_write_marker");
        String root = latest.required("prev_allocation_root").asText();
        return marker(to, latest, root, root, -latest.required("size").asLong())
                .put(
                        "file_meta_root",
                        markers.required("prev_write_marker")
                                .path("file_meta_root")
                                .asText())
                .put("timestamp", latest.required("timestamp").asLong());
    }

    public ObjectNode signed(ObjectNode marker, Wallet signer) {
        String fields = chained
                ? "chain_hash:allocation_id:blobber_id:client_id:size:chain_size:timestamp"
                : "allocation_id:blobber_id:client_id:size:timestamp";
        return ZusBlobber.sign(marker, "allocation_root:prev_allocation_root:file_meta_root:" + fields, signer);
    }

    private ObjectNode marker(ZusBlobber to, JsonNode latest, String root, String previous, long size) {
        ObjectNode marker = ZusReply.JSON
                .createObjectNode()
                .put("allocation_root", root)
                .put("prev_allocation_root", previous)
                .put("allocation_id", to.allocationId())
                .put("blobber_id", to.id())
                .put("client_id", to.wallet().id())
                .put("size", size);
        if (chained) {
            String carried = latest.path("allocation_root").asText().isEmpty()
                    ? ""
                    : latest.required("chain_hash").asText();
            marker.put("chain_hash", Hashes.hex(Hashes.sha256(Hashes.unhex(carried + root))))
                    .put("chain_size", latest.path("chain_size").asLong() + size)
                    .put("chain_length", 0)
                    .put("version", "v2");
        }
        return marker;
    }
}
