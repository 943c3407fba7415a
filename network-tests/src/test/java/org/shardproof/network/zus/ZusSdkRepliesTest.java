package org.shardproof.network.zus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.zus.ZusOperation.mkdir;
import static org.shardproof.testing.zus.ZusOperation.upload;
import static org.shardproof.testing.zus.ZusReply.each;
import static org.shardproof.testing.zus.ZusReply.fields;
import static org.shardproof.testing.zus.ZusReply.values;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.read.Listings;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.query.ZusReads;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.zus.ZusAllocation;
import org.shardproof.testing.zus.ZusBlobber;
import org.shardproof.testing.zus.ZusFile;
import org.shardproof.testing.zus.ZusLedger;
import org.shardproof.testing.zus.ZusOperation;
import org.shardproof.testing.zus.ZusRequest;

/** Replies in the shapes that version 1.17.11 of the Züs SDK decodes. */
class ZusSdkRepliesTest extends ZusFixture {
    private ZusRequest blobbersFor(String fields) {
        return zusLedger()
                .contract("alloc_blobbers")
                .with("allocation_data", ("{'data_shards':2,'parity_shards':1," + fields + "}").replace('\'', '"'));
    }

    @Test
    void theLedgerNamesBlobbersForAnAllocationOrSaysWhyItCannot() {
        String fitting = "'size':2097152,'read_price_range':{'min':0,'max':0},'is_restricted':2";
        List<String> ids = each(blobbersFor(fitting).ok(), "");

        ZusAllocation zus = ZusAllocation.create(zusLedger(), net.newWallet(Scheme.BLS0CHAIN), ids, request -> {});

        assertThat(zus.blobbers()).map(ZusBlobber::id).isEqualTo(ids);
        assertThat(blobbersFor(fitting + ",'write_price_range':{'min':0,'max':1}")
                        .send()
                        .text())
                .contains("too_few_blobbers", "priced out of range");
        blobbersFor("'size':2097152,'is_restricted':1").send().assertError("too_few_blobbers");
        blobbersFor("'size':-1").send().assertError("invalid_parameters");
    }

    @Test
    void allocationsComeAsABareArrayOnlyWithALimit() {
        Wallet owner = net.newWallet(Scheme.ED25519);
        IntStream.range(0, 3)
                .forEach(i -> net.clients(owner)
                        .ledger()
                        .execute(Input.NewAllocation.of(new Layout(1, 1), 1 << 20, List.of(), false)));
        Function<Integer, JsonNode> page = offset -> zusLedger()
                .contract("allocations")
                .with("client", owner.id())
                .with("offset", offset)
                .with("limit", 2)
                .ok();

        List<String> all = each(
                zusLedger()
                        .contract("allocations")
                        .with("client", owner.id())
                        .ok()
                        .required("allocations"),
                "/id");

        assertThat(each(page.apply(0), "/id")).isEqualTo(all.subList(0, 2));
        assertThat(each(page.apply(2), "/id")).containsExactly(all.get(2));
        assertThat(page.apply(4).toString()).isEqualTo("[]");
        assertThat(new ZusReads.Page(0, 50).limit()).isEqualTo(20);
    }

    @Test
    void nodesAndStakesAreListed() {
        ZusLedger ledger = zusLedger();
        JsonNode blobbers =
                ledger.contract("getblobbers").with("stakable", true).ok().required("nodes");
        String id = blobbers.requiredAt("/1/id").asText();
        Wallet staker = net.newWallet(Scheme.ED25519);
        net.clients(staker).ledger().execute(new Input.StakePoolLock(3, new NodeId(id)), Coins.CREDIT);
        JsonNode validators =
                ledger.contract("validators").with("stakable", false).ok();
        JsonNode pool = ledger.contract("getStakePoolStat")
                .with("provider_type", 3)
                .with("provider_id", id)
                .ok();
        JsonNode stakes = ledger.contract("getUserStakePoolStat")
                .with("client_id", staker.id())
                .ok();

        assertThat(blobbers).hasSameSizeAs(net.nodes(Role.BLOBBER));
        assertThat(each(
                        ledger.contract("getblobbers")
                                .with("offset", 1)
                                .with("limit", 1)
                                .ok()
                                .get("nodes"),
                        "/id"))
                .containsExactly(id);
        assertThat(each(
                        ledger.contract("blobber_ids")
                                .with("blobber_urls", List.of(blobbers.at("/1/url")))
                                .ok(),
                        ""))
                .containsExactly(id);
        ledger.contract("blobber_ids")
                .with("blobber_urls", "[\"http://other\"]")
                .send()
                .assertError("not_found");
        assertThat(validators).hasSameSizeAs(net.nodes(Role.VALIDATOR));
        assertThat(fields(validators.get(0)))
                .contains("validator_id url delegate_wallet num_delegates stake_total is_killed".split(" "));
        assertThat(values(ledger.contract("get_validator")
                        .with("validator_id", validators.at("/0/validator_id").asText())
                        .ok()))
                .containsEntry("url", validators.at("/0/url").asText());
        ledger.contract("get_validator").with("validator_id", id).send().assertError("not_found");
        assertThat(fields(pool)).contains("pool_id balance stake_total rewards total_rewards settings".split(" "));
        assertThat(pool.get("stake_total").asLong())
                .isEqualTo(blobbers.at("/1/total_stake").asLong() + Coins.CREDIT);
        assertThat(pool.get("delegate")).contains(stakes.requiredAt("/pools/" + id + "/0"));
        assertThat(fields(stakes.get("pools"))).containsExactly(id);
        assertThat(values(stakes.at("/pools/" + id + "/0")))
                .containsEntry("delegate_id", staker.id())
                .containsEntry("balance", "" + Coins.CREDIT);

        net.clients(net.nodes(Role.BLOBBER).get(0).wallet()).ledger().execute(new Input.GoOffline());
        assertThat(each(ledger.contract("getblobbers").with("active", true).ok().get("nodes"), "/id"))
                .hasSize(blobbers.size() - 1)
                .doesNotContain(net.nodes(Role.BLOBBER).get(0).id().hex());
    }

    @Test
    void aStrangerIsToldOfASlotOnlyWhatTheLedgerShowsToAll() {
        ZusAllocation zus = allocate().only(0);
        ZusBlobber blobber = zus.first();
        zus.write(upload(ZusFile.random("/file", 200_000)));
        awaitRedeemed(zus);
        JsonNode marker = blobber.latestMarker();
        Function<String, ZusRequest> slot =
                id -> new ZusRequest(blobber.transport(), "GET", blobber.url() + "/allocation").with("id", id);

        JsonNode stats = slot.apply(zus.id()).ok();
        JsonNode page = zusLedger()
                .contract("allocations")
                .with("client", zus.owner().id())
                .with("limit", 20)
                .ok();
        JsonNode pool = zusLedger()
                .contract("getChallengePoolStat")
                .with("allocation_id", zus.id())
                .ok();

        assertThat(values(stats))
                .containsEntry("ID", zus.id())
                .containsEntry("OwnerID", zus.owner().id())
                .containsEntry("TotalSize", "2097152")
                .containsEntry("BlobberSize", "1048576")
                .containsEntry("BlobberSizeUsed", "100000")
                .containsEntry("AllocationRoot", marker.get("allocation_root").asText())
                .allSatisfy(
                        (field, value) -> assertThat(page.toString()).as(field).contains(value));
        assertThat(fields(stats.requiredAt("/Terms/0")))
                .containsExactlyInAnyOrder("BlobberID", "AllocationID", "ReadPrice", "WritePrice");
        assertThat(page.toString())
                .doesNotContain(
                        marker.get("file_meta_root").asText(),
                        marker.get("signature").asText());
        assertThat(fields(pool)).containsExactly("id", "balance", "start_time", "expiration", "finalized");
        assertThat(pool.get("balance").asLong()).isPositive();
        slot.apply(blobber.id()).send().assertError("not_found");
    }

    @Test
    void theTreeIsGivenInTheSdksSpelling() {
        ZusAllocation zus = allocate().only(0);
        ZusBlobber blobber = zus.first();
        long first = zus.write(upload(ZusFile.random("/old", 5)));
        long second = zus.write(upload(ZusFile.random("/new", 5)));
        Function<String, ZusRequest> refs =
                path -> blobber.refs(path, "regular").with("path_hash", "");
        Function<Long, ZusRequest> recent =
                after -> blobber.request("GET", "file/refs/recent").with("from-date", after);

        JsonNode page = refs.apply("/old").ok();
        JsonNode stats = blobber.request("POST", "file/stats")
                .with("path_hash", blobber.lookupHash("/old"))
                .ok();
        JsonNode root = blobber.request("GET", "file/referencepath")
                .with("paths", "[\"\"]")
                .ok();

        assertThat(page.get("offset_date").textValue())
                .isEqualTo(Instant.ofEpochSecond(first).toString());
        assertThat(blobber.refs("/old", "regular").ok().get("offset_date").longValue())
                .isEqualTo(first);
        assertThat(page.requiredAt("/refs/0/file_meta_hash")).isEqualTo(stats.get("file_meta_hash"));
        refs.apply("/absent").send().assertError("invalid_path");
        blobber.refs("/absent", "regular").send().assertError("not_found");
        assertThat(values(stats))
                .containsEntry("name", "old")
                .containsEntry("num_of_blocks", "1")
                .containsEntry("CreatedAt", Instant.ofEpochSecond(first).toString());
        assertThat(each(root.get("list"), "/meta_data/path")).containsExactly("/new", "/old");
        assertThat(each(recent.apply(0L).ok().get("refs"), "/path")).containsExactly("/", "/new", "/old");
        JsonNode last = recent.apply(first).with("offset", 1).with("limit", 5).ok();
        assertThat(each(last.get("refs"), "/path")).containsExactly("/new");
        assertThat(last.get("offset").asInt()).isEqualTo(2);
        assertThat(recent.apply(second).ok().get("refs")).isEmpty();
    }

    /** The SDK does not ask again after a 429, so a small tree must not wait for the room of a large one. */
    @Test
    void aTreeReservesAboutItsOwnLength() {
        ZusAllocation zus = allocate().only(0);
        zus.write(IntStream.range(0, 40).mapToObj(i -> mkdir("/wide/" + i)).toArray(ZusOperation[]::new));
        AllocationId id = new AllocationId(zus.id());
        TestNode holder = net.node(URI.create(zus.first().url()).getHost());
        SlotTerms terms = SlotTerms.of(net.ledger.allocation(id), holder.id());

        RemotePath wide = new RemotePath("/wide");
        ReadAuthorizer.Access owner =
                new ReadAuthorizer.Access(terms, zus.owner().id(), null, false);
        List<Long> reserved = new ArrayList<>();

        List<Record> replies = holder.call(Blobber.class, blobber -> {
            Listings listings = blobber.reading().listings();
            return List.of(
                    listings.list(owner, terms.lookupHash(wide), true, 0, 0, reserved::add),
                    listings.list(owner, terms.lookupHash(wide), true, 30, 100, reserved::add),
                    listings.referencePath(terms, List.of(wide.child("absent")), reserved::add),
                    listings.objectTree(terms, RemotePath.ROOT, reserved::add));
        });

        assertThat(reserved)
                .zipSatisfy(
                        replies,
                        (bytes, reply) -> assertThat(bytes)
                                .isBetween(Json.bytes(reply).length / 2L, Json.bytes(reply).length * 2L));
    }
}
