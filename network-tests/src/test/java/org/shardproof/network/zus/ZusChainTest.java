package org.shardproof.network.zus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.NetworkFixture;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.zus.ZusBlobber;

/** The chain's routes as a Züs client uses them: JSON written and hashes worked out here, not by the product. */
class ZusChainTest extends NetworkFixture {
    private static final String CONTRACT = "6dba10422e368813802877a85039d3985d96760ed844092319743fb3a76712d7";
    private static final Wallet CLIENT = Wallet.generate(Scheme.BLS0CHAIN, new Random(9));

    private String sharder;

    @BeforeEach
    void fund() {
        net.ledger.execute(new Input.Issue(CLIENT.id(), 1_000_000 * Coins.CREDIT));
        sharder = net.ledgerUrl;
    }

    private Transport.Reply send(Request request) {
        return net.http.send(request.to(sharder, Map.of()));
    }

    private JsonNode get(String route, String... query) {
        Request request = new Request("GET", route.startsWith("/") ? route : "/v1/screst/" + CONTRACT + "/" + route);
        for (int i = 0; i < query.length; i += 2) {
            request.query(query[i], query[i + 1]);
        }
        return Json.parse(send(request).body(), JsonNode.class);
    }

    /** Returns the confirmation, once it is checked. */
    private JsonNode transact(int type, String to, long value, String data) {
        long nonce = get("/v1/client/get/balance", "client_id", CLIENT.id())
                        .get("nonce")
                        .asLong()
                + 1;
        long date = Instant.now().getEpochSecond();
        String hash = Hashes.sha3(
                        date + ":" + nonce + ":" + CLIENT.id() + ":" + to + ":" + value + ":" + Hashes.sha3(data))
                .hex();
        String body = """
                {"hash":"%s","version":"1.0","client_id":"%s","public_key":"%s","to_client_id":"%s","chain_id":"",
                "transaction_type":%d,"transaction_data":%s,"transaction_value":%d,"transaction_fee":1000,
                "transaction_nonce":%d,"creation_date":%d,"signature":"%s"}""".formatted(
                        hash,
                        CLIENT.id(),
                        CLIENT.publicKey().hex(),
                        to,
                        type,
                        Json.text(data),
                        value,
                        nonce,
                        date,
                        CLIENT.sign(hash));
        Transport.Reply accepted = send(new Request("POST", "/v1/transaction/put").json(body.getBytes(UTF_8)));
        assertThat(new String(accepted.body(), UTF_8))
                .isEqualTo("{\"hash\":\"" + hash + "\",\"entity\":{\"hash\":\"" + hash + "\"}}");
        net.await(
                "the confirmation",
                () -> get("/v1/transaction/get/confirmation", "hash", hash).has("txn"));

        JsonNode wrapped = get("/v1/transaction/get/confirmation", "hash", hash, "content", "lfb");
        JsonNode found = wrapped.get("confirmation");
        assertThat(wrapped.at("/latest_finalized_block/round").asLong())
                .isGreaterThanOrEqualTo(found.get("round").asLong());
        JsonNode header = get("/v1/block/get", "round", found.get("round").asText(), "content", "header")
                .get("header");
        String fields = "miner_id:previous_block_hash:creation_date:round:round_random_seed:state_changes_count"
                + ":merkle_tree_root:receipt_merkle_tree_root";
        assertThat(found.get("block_hash").asText())
                .isEqualTo(ZusBlobber.hash(found, fields))
                .isEqualTo(ZusBlobber.hash(header, fields))
                .isEqualTo(header.get("hash").asText());
        String outputHash =
                Hashes.sha3(found.at("/txn/transaction_output").asText()).hex();
        assertThat(found.at("/txn/txn_output_hash").asText()).isEqualTo(outputHash);
        assertThat(found.at("/txn/transaction_data").asText()).isEqualTo(data);
        assertThat(climb(hash, found.get("merkle_tree_path")))
                .isEqualTo(found.get("merkle_tree_root").asText());
        assertThat(climb(outputHash, found.get("receipt_merkle_tree_path")))
                .isEqualTo(found.get("receipt_merkle_tree_root").asText());
        return found;
    }

    private JsonNode call(String function, long value, String input) {
        return transact(
                1000, CONTRACT, value, "{\"name\":\"" + function + "\",\"input\":" + input.replace('\'', '"') + "}");
    }

    private static String climb(String leaf, JsonNode path) {
        String hash = leaf;
        int index = path.get("leaf_index").asInt();
        for (JsonNode node : path.get("nodes")) {
            hash = Hashes.sha3((index & 1) == 1 ? node.asText() + hash : hash + node.asText())
                    .hex();
            index >>= 1;
        }
        return hash;
    }

    private static void assertHas(JsonNode object, String fields) {
        assertThat(object.fieldNames()).toIterable().contains(fields.split(" "));
    }

    @Test
    void aClientFindsTheChainAndPays() {
        assertThat(get("/network").toString())
                .isEqualTo("{\"miners\":[\"" + sharder + "\"],\"sharders\":[\"" + sharder + "\"],\"ledger_key\":\""
                        + net.ledgerKey.hex() + "\"}");
        assertThat(get("storage-config").get("fields").toString())
                .contains(
                        "\"max_challenge_completion_rounds\":\"1200\"",
                        "\"max_file_size\":\"1099511627776\"",
                        "\"min_write_price\":\"0.001\"");
        assertThat(get("/v1/fees_table"))
                .isEqualTo(Json.parse("{\"" + CONTRACT + "\":{},\"transfer\":{\"transfer\":0}}", JsonNode.class));
        assertThat(send(new Request("GET", "/v1/block/get").query("round", 1_000_000))
                        .status())
                .isEqualTo(400);
        String payee = Hashes.sha3("payee").hex();

        JsonNode paid = transact(0, payee, 1234, "");
        JsonNode refused = transact(0, payee, Long.MAX_VALUE, "");
        call("read_pool_lock", 55, "{'target_id':'" + payee + "'}");

        assertThat(List.of(
                        paid.get("transaction_status").asInt(),
                        refused.at("/txn/transaction_status").asInt()))
                .containsExactly(1, 2);
        assertHas(get("/v1/client/get/balance", "client_id", payee), "txn round balance nonce");
        assertThat(get("/v1/client/get/balance", "client_id", payee)
                        .get("balance")
                        .asLong())
                .isEqualTo(1234);
        assertThat(get("getReadPoolStat", "client_id", payee).toString())
                .isEqualTo("{\"user_id\":\"" + payee + "\",\"balance\":55}");
        assertHas(get("/v1/transaction/get/confirmation", "hash", payee), "code error");
        assertHas(
                get("/v1/transaction/get/confirmation", "hash", payee, "content", "lfb"),
                "error latest_finalized_block");
    }

    @Test
    void aClientRentsAnAllocationAndReadsItBack() {
        List<NodeId> blobbers = List.of(
                net.node("blobber-2").info().id(), net.node("blobber-1").info().id());
        JsonNode created = call("new_allocation_request", 2 * Coins.CREDIT, """
                {'data_shards':1,'parity_shards':1,'size':1073741824,'owner_id':'%s','owner_public_key':'%s','blobbers':['%s','%s'],
                'blobber_auth_tickets':['',''],'read_price_range':{'min':0,'max':0},'write_price_range':{'min':0,'max':10000000000},
                'third_party_extendable':false,'file_options_changed':false,'file_options':0}""".formatted(
                        CLIENT.id(), CLIENT.publicKey().hex(), blobbers.get(0), blobbers.get(1)));
        String id = created.get("hash").asText();

        JsonNode allocation = get("allocation", "allocation", id);
        assertThat(Json.parse(created.at("/txn/transaction_output").asText(), JsonNode.class)
                        .get("id")
                        .asText())
                .isEqualTo(id);
        assertHas(
                allocation,
                "id tx data_shards parity_shards size start_time expiration_date owner_id owner_public_key write_pool file_options"
                        + " time_unit read_price_range write_price_range finalized canceled moved_to_challenge moved_back moved_to_validators stats blobbers blobber_details");
        assertHas(
                allocation.get("stats"),
                "used_size num_of_writes num_of_reads total_challenges num_open_challenges num_success_challenges num_failed_challenges latest_closed_challenge");
        assertHas(allocation.at("/blobber_details/0"), "blobber_id allocation_id size terms stats");
        assertThat(allocation
                        .get("blobbers")
                        .valueStream()
                        .map(blobber -> new NodeId(blobber.get("id").asText())))
                .isEqualTo(blobbers);
        assertThat(allocation.get("time_unit").asLong())
                .isEqualTo(Duration.ofHours(720).toNanos());
        assertThat(allocation.get("write_pool").asLong()).isEqualTo(2 * Coins.CREDIT);
        JsonNode blobber = get("getBlobber", "blobber_id", blobbers.get(0).hex());
        assertHas(
                blobber,
                "id url terms capacity allocated saved_data last_health_check stake_pool_settings total_stake total_offers staked_capacity not_available is_killed is_shutdown is_restricted");
        assertHas(blobber.get("stake_pool_settings"), "delegate_wallet num_delegates service_charge");

        call("cancel_allocation", 0, "{'allocation_id':'" + id + "'}");
        assertThat(get("allocation", "allocation", id).get("canceled").asBoolean())
                .isTrue();
    }

    @Test
    void aClientAddsRoomAndTimeWithWhatItLocksAndTheLogReplays() {
        String id = call("new_allocation_request", Coins.CREDIT, "{'data_shards':1,'parity_shards':1,'size':1048576}")
                .get("hash")
                .asText();
        long firstEnd =
                get("allocation", "allocation", id).get("expiration_date").asLong();
        BiFunction<Long, String, JsonNode> update =
                (value, fields) -> call("update_allocation_request", value, "{'id':'" + id + "'," + fields + "}");
        net.advance(Duration.ofSeconds(30));
        long balance = get("/v1/client/get/balance", "client_id", CLIENT.id())
                .get("balance")
                .asLong();

        assertThat(update.apply(0L, "'size':1073741824")
                        .at("/txn/transaction_output")
                        .asText())
                .startsWith("insufficient_balance: the value must cover the change");
        assertThat(List.of(
                        "'size':-1",
                        "'owner_id':'" + id + "'",
                        "'add_blobber_id':'" + id + "'",
                        "'remove_blobber_id':'" + id + "'",
                        "'set_third_party_extendable':true",
                        "'file_options_changed':true"))
                .allSatisfy(fields -> assertThat(update.apply(1L, fields)
                                .at("/txn/transaction_output")
                                .asText())
                        .endsWith("not supported"));
        JsonNode grown = update.apply(
                2 * Coins.CREDIT,
                "'size':1073741824,'extend':false,'owner_id':'" + CLIENT.id()
                        + "','add_blobber_id':'','file_options':63");
        JsonNode pool = call("new_read_pool", 0, "null");

        JsonNode allocation = get("allocation", "allocation", id);
        assertThat(List.of(grown, pool))
                .allMatch(done -> done.get("transaction_status").asInt() == 1);
        assertThat(allocation.get("size").asLong()).isEqualTo((1 << 30) + (1 << 20));
        assertThat(allocation.get("expiration_date").asLong())
                .isGreaterThan(firstEnd)
                .isEqualTo(grown.get("creation_date").asLong()
                        + Duration.ofDays(30).toSeconds());
        assertThat(get("/v1/client/get/balance", "client_id", CLIENT.id())
                        .get("balance")
                        .asLong())
                .isEqualTo(balance - 2 * Coins.CREDIT);
        net.ledgerNode().worker("rounds").pause();
        JsonNode report = net.cli(directory.resolve("home"), CLIENT)
                .run("ledger", "verify", "--json")
                .json();
        assertThat(report.get("first_round").asLong()).isEqualTo(1);
        assertThat(report.get("last_round").asLong())
                .isGreaterThanOrEqualTo(pool.get("round").asLong());
    }

    /** From a checkpoint, since the rounds before it are no longer kept. */
    @Test
    void theLogReplaysFromOutside() throws IOException {
        Owner owner = net.newOwner();
        TestCli cli = net.cli(directory.resolve("home"), owner.wallet);
        net.set(Setting.CHECKPOINT_ROUNDS, 10);
        net.set(Setting.RETENTION_ROUNDS, 20);
        for (int file = 0; file < 3; file++) {
            owner.storage.put(TestFiles.random(directory.resolve("file"), 1000 + file), "/file", Progress.NONE);
            owner.awaitConfirmed();
            assertThat(owner.challenge(file)).isEqualTo(Outcome.PROVED);
        }
        net.await(
                "the first rounds to be dropped",
                () -> cli.run("ledger", "verify", "--json")
                                .json()
                                .get("first_round")
                                .asLong()
                        > 1);
        net.ledgerNode().worker("rounds").pause();

        JsonNode report = cli.run("ledger", "verify", "--json").json();

        assertThat(report.get("transactions").asLong()).isPositive();
        assertThat(report.get("issued").asLong()).isGreaterThan(1_000_000 * Coins.CREDIT);

        cli.run("ledger", "verify", "--expect", report.get("first_round").asLong() + ":" + Hashes.sha3("other"))
                .assertOneLineFailure("not the round that was seen earlier");
    }
}
