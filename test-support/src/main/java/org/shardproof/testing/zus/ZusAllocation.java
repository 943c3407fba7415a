package org.shardproof.testing.zus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;

/** An allocation that a bls0chain wallet has asked for in the words of the Züs SDK. */
public record ZusAllocation(String id, Wallet owner, List<ZusBlobber> blobbers, ZusMarkers markers) {

    /** 2+1 and 2 MiB, unless {@code amend} changes the request. It must be the owner's first transaction. */
    public static ZusAllocation create(
            ZusLedger ledger, Wallet owner, List<String> blobberIds, Consumer<ObjectNode> amend) {
        ObjectNode call = ZusReply.JSON.createObjectNode().put("name", "new_allocation_request");
        ObjectNode input = call.putObject("input")
                .put("data_shards", 2)
                .put("parity_shards", 1)
                .put("size", 2 << 20)
                .put("owner_id", owner.id())
                .put("owner_public_key", owner.publicKey().hex())
                .put("third_party_extendable", false)
                .put("file_options_changed", false)
                .put("file_options", 63);
        input.putObject("read_price_range").put("min", 0).put("max", Long.MAX_VALUE);
        input.putObject("write_price_range").put("min", 0).put("max", Long.MAX_VALUE);
        blobberIds.forEach(blobber -> {
            input.withArray("blobbers").add(blobber);
            input.withArray("blobber_auth_tickets").add("");
        });
        amend.accept(input);
        String id = ledger.execute(owner, call.toString());

        JsonNode terms = ledger.contract("allocation").with("allocation", id).ok();
        assertThat(ZusReply.values(terms)).containsEntry("tx", id).containsEntry("owner_id", owner.id());
        Layout layout = new Layout(
                terms.required("data_shards").asInt(),
                terms.required("parity_shards").asInt());
        List<String> ids = ZusReply.each(terms.required("blobbers"), "/id");
        List<String> urls = ZusReply.each(terms.required("blobbers"), "/url");
        return new ZusAllocation(
                id,
                owner,
                IntStream.range(0, layout.slots())
                        .mapToObj(slot -> ZusBlobber.of(
                                ledger.transport(), id, layout, slot, ids.get(slot), urls.get(slot), owner))
                        .toList(),
                new ZusMarkers(true));
    }

    public ZusAllocation withoutChainFields() {
        return new ZusAllocation(id, owner, blobbers, new ZusMarkers(false));
    }

    /** Writes to this one blobber only. */
    public ZusAllocation only(int slot) {
        return new ZusAllocation(id, owner, List.of(blobbers.get(slot)), markers);
    }

    public ZusBlobber first() {
        return blobbers.get(0);
    }

    public ZusConnection connect() {
        return new ZusConnection(blobbers, markers);
    }

    /** Returns the markers' timestamp. */
    public long write(ZusOperation... operations) {
        return connect().stage(operations).commit();
    }
}
