package org.shardproof.testing.zus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;

/** One blobber of an allocation, as one wallet calls it with the bare header signatures of Züs. */
public record ZusBlobber(
        ZusTransport transport,
        String allocationId,
        Layout layout,
        int slot,
        String id,
        String url,
        Wallet wallet,
        String signature,
        String signatureV2) {

    public static ZusBlobber of(
            ZusTransport transport,
            String allocationId,
            Layout layout,
            int slot,
            String id,
            String url,
            Wallet wallet) {
        return new ZusBlobber(
                transport,
                allocationId,
                layout,
                slot,
                id,
                url,
                wallet,
                wallet.sign(Hashes.sha3(allocationId)),
                wallet.sign(Hashes.sha3(allocationId + url)));
    }

    /** Adds the signature over these fields, joined by colons. */
    public static ObjectNode sign(ObjectNode object, String fields, Wallet signer) {
        return object.put("signature", signer.sign(hash(object, fields)));
    }

    public static String hash(JsonNode object, String fields) {
        return Hashes.sha3(Stream.of(fields.split(":"))
                        .map(field -> object.required(field).asText())
                        .collect(Collectors.joining(":")))
                .hex();
    }

    public static long now() {
        return Instant.now().getEpochSecond();
    }

    public ZusBlobber as(Wallet other) {
        return of(transport, allocationId, layout, slot, id, url, other);
    }

    public String lookupHash(String path) {
        return Hashes.sha3(allocationId + ":" + path).hex();
    }

    public ZusRequest request(String method, String route) {
        return request(method, route, "");
    }

    public ZusRequest request(String method, String route, String suffix) {
        return new ZusRequest(transport, method, url + "/v1/" + route + "/" + allocationId + suffix)
                .header("X-App-Client-ID", wallet.id())
                .header("X-App-Client-Key", wallet.publicKey().hex())
                .header("ALLOCATION-ID", allocationId)
                .header("X-App-Client-Signature", signature)
                .header("X-App-Client-Signature-V2", signatureV2);
    }

    public ZusRequest lock(String connection) {
        return request("POST", "writemarker/lock").query("connection_id", connection);
    }

    public ZusRequest unlock(String connection) {
        return request("DELETE", "writemarker/lock", "/" + connection);
    }

    public JsonNode markers() {
        return request("GET", "file/latestwritemarker").ok();
    }

    public JsonNode latestMarker() {
        return markers().required("latest_write_marker");
    }

    /** The marker is all the proof that the SDK sends, here and in a rollback or a payment. */
    public ZusRequest commit(String connection, JsonNode marker, JsonNode fileIds) {
        return request("POST", "connection/commit")
                .unsigned()
                .with("connection_id", connection)
                .with("write_marker", marker)
                .with("file_id_meta", fileIds);
    }

    public ZusRequest rollback(String connection, JsonNode marker) {
        return request("POST", "connection/rollback")
                .unsigned()
                .with("connection_id", connection)
                .with("write_marker", marker);
    }

    public ZusRequest redeem(JsonNode readMarker) {
        return request("POST", "connection/redeem")
                .unsigned()
                .header("X-Read-Marker", readMarker)
                .header("X-Connection-ID", "reading");
    }

    public ObjectNode readMarker(String ownerId, long counter, long bought) {
        return sign(
                ZusReply.JSON
                        .createObjectNode()
                        .put("allocation_id", allocationId)
                        .put("blobber_id", id)
                        .put("client_id", wallet.id())
                        .put("client_public_key", wallet.publicKey().hex())
                        .put("owner_id", ownerId)
                        .put("counter", counter)
                        .put("timestamp", now())
                        .put("session_rc", bought),
                "allocation_id:blobber_id:client_id:client_public_key:owner_id:counter:timestamp",
                wallet);
    }

    public ZusRequest meta(String path) {
        return request("POST", "file/meta").with("path_hash", lookupHash(path));
    }

    public ZusRequest list(String path) {
        return request("GET", "file/list").with("path_hash", lookupHash(path)).with("list", true);
    }

    public ZusRequest refs(String path, String type) {
        return request("GET", "file/refs").with("path", path).with("refType", type);
    }

    public ZusRequest objectTree(String path) {
        return request("GET", "file/objecttree").with("path", path);
    }

    public ZusRequest download(String path, int firstBlock, int blocks) {
        return request("GET", "file/download")
                .header("X-Path-Hash", lookupHash(path))
                .header("X-Block-Num", firstBlock)
                .header("X-Num-Blocks", blocks)
                .header("X-Connection-ID", "reading")
                .header("X-Mode", "full");
    }

    public byte[] shard(String path) {
        return download(path, 0, 500).send().bytes();
    }

    /** Every path at and below this one, in order. */
    public List<String> paths(String path) {
        return ZusReply.each(refs(path, "regular").with("pageLimit", 1000).ok().required("refs"), "/path");
    }
}
