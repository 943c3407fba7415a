package org.shardproof.client.node;

import java.util.List;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Request;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.verify.PageStore;

/** One blobber's copy of the record of checks. */
public record BlobberPages(NodeEndpoint endpoint, AllocationId allocationId, Pace pace) implements PageStore {
    private static final int NAMES_PER_REQUEST = 500;

    @Override
    public List<Hash> list() {
        return endpoint.callSigned(
                        route("GET", "checks").replyLimit(PAGE_BYTES).timeout(BlobberClient.EVIDENCE_TIMEOUT),
                        Listing.class)
                .pages();
    }

    @Override
    public byte[] read(Hash name) {
        byte[] page = endpoint.sendSigned(
                route("GET", "checks/page").query("name", name).replyLimit(PAGE_BYTES));
        pace.take(page.length);
        return page;
    }

    @Override
    public void add(byte[] page) {
        pace.take(page.length);
        endpoint.sendSigned(route("POST", "checks/page")
                .field("name", PageStore.nameOf(page).hex())
                .file("uploadFile", page));
    }

    @Override
    public void remove(List<Hash> names) {
        for (int at = 0; at < names.size(); at += NAMES_PER_REQUEST) {
            List<Hash> some = names.subList(at, Math.min(names.size(), at + NAMES_PER_REQUEST));
            endpoint.sendSigned(route("POST", "checks/remove").field("names", Json.text(new Listing(some))));
        }
    }

    private Request route(String method, String route) {
        return new Request(method, "/v1/" + route + "/" + allocationId);
    }
}
