package org.shardproof.testing.zus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;

/** The ledger, as a Züs client calls it. */
public record ZusLedger(ZusTransport transport, String url, String id) {
    private static final String CONTRACT = "6dba10422e368813802877a85039d3985d96760ed844092319743fb3a76712d7";
    private static final int POLLS = 600;

    public ZusRequest contract(String read) {
        return new ZusRequest(transport, "GET", url + "/v1/screst/" + CONTRACT + "/" + read);
    }

    /** A wallet's first transaction. Returns its hash. */
    String execute(Wallet sender, String data) {
        long date = ZusBlobber.now();
        String hash = Hashes.sha3(Hashes.join(date, 1, sender.id(), CONTRACT, Coins.CREDIT, Hashes.sha3(data)))
                .hex();
        new ZusRequest(transport, "POST", url + "/v1/transaction/put")
                .send(ZusReply.JSON
                        .createObjectNode()
                        .put("hash", hash)
                        .put("version", "1.0")
                        .put("client_id", sender.id())
                        .put("public_key", sender.publicKey().hex())
                        .put("to_client_id", CONTRACT)
                        .put("chain_id", id)
                        .put("transaction_type", 1000)
                        .put("transaction_data", data)
                        .put("transaction_value", Coins.CREDIT)
                        .put("transaction_fee", 0)
                        .put("transaction_nonce", 1)
                        .put("creation_date", date)
                        .put("signature", sender.sign(hash)))
                .ok();
        awaitSuccess(hash);
        return hash;
    }

    private void awaitSuccess(String hash) {
        ZusRequest confirmation =
                new ZusRequest(transport, "GET", url + "/v1/transaction/get/confirmation").with("hash", hash);
        JsonNode reply = confirmation.send().json();
        for (int poll = 0; poll < POLLS && !reply.has("txn"); poll++) {
            try {
                Thread.sleep(100);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException(e);
            }
            reply = confirmation.send().json();
        }
        assertThat(reply.path("transaction_status").asInt()).as("%s", reply).isEqualTo(1);
    }
}
