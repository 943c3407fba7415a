package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;

/** An allocation that a new bls0chain wallet has asked for in the words of the Züs SDK. */
record ZusAllocation(String id, Wallet owner, List<ZusBlobber> blobbers, ZusMarkers markers) {
    private static final String CONTRACT = "6dba10422e368813802877a85039d3985d96760ed844092319743fb3a76712d7";

    static Wallet newWallet() {
        return Wallet.generate(Scheme.BLS0CHAIN, new Random());
    }

    /** 2+1, and 2 MiB. */
    static ZusAllocation create(TestNetwork net) {
        return create(net, input -> {});
    }

    /** The ledger draws a blobber and then one of its slots, so a slot on every blobber is challenged soonest. */
    static ZusAllocation onEveryBlobber(TestNetwork net) {
        return create(
                net,
                input -> input.put("parity_shards", input.required("blobbers").size() - 2));
    }

    static ZusAllocation create(TestNetwork net, Consumer<ObjectNode> amend) {
        Wallet owner = net.fund(newWallet());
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
        net.ledger.nodes().stream().filter(node -> node.role() == Role.BLOBBER).forEach(node -> {
            input.withArray("blobbers").add(node.id());
            input.withArray("blobber_auth_tickets").add("");
        });
        amend.accept(input);
        String id = execute(net, owner, call.toString());

        JsonNode terms = contract("allocation").with("allocation", id).ok();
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
                        .mapToObj(slot -> ZusBlobber.of(id, layout, slot, ids.get(slot), urls.get(slot), owner))
                        .toList(),
                new ZusMarkers(true));
    }

    static ZusRequest contract(String read) {
        return new ZusRequest("GET", SharedServer.settings().ledgerUrl() + "/v1/screst/" + CONTRACT + "/" + read);
    }

    ZusAllocation withoutChainFields() {
        return new ZusAllocation(id, owner, blobbers, new ZusMarkers(false));
    }

    /** Writes to this one blobber only. */
    ZusAllocation only(int slot) {
        return new ZusAllocation(id, owner, List.of(blobbers.get(slot)), markers);
    }

    ZusBlobber first() {
        return blobbers.get(0);
    }

    ZusConnection connect() {
        return new ZusConnection(blobbers, markers);
    }

    /** Returns the markers' timestamp. */
    long write(ZusOperation... operations) {
        return connect().stage(operations).commit();
    }

    /** An empty slot is not challenged, and so takes no draws from later tests that wait for one. */
    void empty() {
        write(ZusOperation.delete("/"));
    }

    /** Waits until the ledger has each blobber's latest marker. */
    void awaitRedeemed(TestNetwork net) {
        for (ZusBlobber blobber : blobbers) {
            String signature = blobber.latestMarker().required("signature").asText();
            TestNetwork.await(
                    "the marker to be redeemed",
                    () -> Optional.ofNullable(net.ledger
                                    .allocation(id)
                                    .blobberDetails()
                                    .get(blobber.slot())
                                    .redeemed())
                            .filter(marker -> marker.signature().equals(signature))
                            .isPresent());
        }
    }

    /** An open challenge of this allocation that was made after the round. */
    Optional<Challenge> openChallenge(TestNetwork net, long afterRound) {
        return blobbers.stream()
                .flatMap(blobber -> net.ledger.openChallenges(blobber.id(), afterRound).stream())
                .filter(challenge -> challenge.allocationId().equals(id))
                .findFirst();
    }

    static Outcome awaitOutcome(TestNetwork net, Challenge challenge) {
        Supplier<Outcome> outcome = () ->
                net.ledger.challenge(challenge.blobberId(), challenge.id()).outcome();
        TestNetwork.await("the challenge to be settled", () -> outcome.get() != null);
        return outcome.get();
    }

    /** A wallet's first transaction. Returns its hash. */
    private static String execute(TestNetwork net, Wallet sender, String data) {
        long date = ZusBlobber.now();
        String hash = Hashes.sha3(Hashes.join(date, 1, sender.id(), CONTRACT, Coins.CREDIT, Hashes.sha3(data)));
        new ZusRequest("POST", SharedServer.settings().ledgerUrl() + "/v1/transaction/put")
                .send(ZusReply.JSON
                        .createObjectNode()
                        .put("hash", hash)
                        .put("version", "1.0")
                        .put("client_id", sender.id())
                        .put("public_key", sender.publicKey().hex())
                        .put("to_client_id", CONTRACT)
                        .put("chain_id", net.ledgerKey.id())
                        .put("transaction_type", 1000)
                        .put("transaction_data", data)
                        .put("transaction_value", Coins.CREDIT)
                        .put("transaction_fee", 0)
                        .put("transaction_nonce", 1)
                        .put("creation_date", date)
                        .put("signature", sender.sign(hash)))
                .ok();
        net.ledger.chain().await(hash).outputOrThrow();
        return hash;
    }
}
