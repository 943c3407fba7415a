package org.shardproof.network.credits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

/** Credits, allocations, settings and the ledger's books, through the command line. */
class CreditsTest extends StorageFixture {
    private TestCli cli;

    @BeforeEach
    void connect() {
        cli = newCli();
    }

    private CommandResult asTenant(Object... arguments) {
        return cli.run(Stream.concat(Stream.of(arguments), Stream.of("--wallet", directory.resolve("tenant.json")))
                .toArray());
    }

    private String tenant(int credits) {
        String id = cli.run("wallet", "create", directory.resolve("tenant.json"), "--json")
                .json()
                .get("id")
                .asText();
        asTenant("allocation", "create", "--size", "1GiB")
                .assertOneLineFailure("never had any credits", "wallet send " + id);
        cli.run("wallet", "send", id, credits).succeeded();
        return id;
    }

    @Test
    void anAllocationWarnsExpiresIsExtendedAndEndsOnlyWhenAsked() throws IOException {
        tenant(10);
        Path file = TestFiles.random(directory.resolve("file"), 300_000);
        asTenant("allocation", "create", "--size", "10GiB")
                .assertOneLineFailure("takes 15 credits, and the wallet has 10");
        JsonNode created = asTenant(
                        "allocation",
                        "create",
                        "--size",
                        "1MiB",
                        "--data",
                        2,
                        "--parity",
                        1,
                        "--term",
                        "40s",
                        "--no-renew",
                        "--json")
                .json();
        String id = created.get("id").asText();
        String warning = "Warning: allocation " + id.substring(0, 12);
        assertThat(asTenant("put", file, "/file").succeeded().err()).contains(warning, "does not renew itself");
        Path shards = net.node(created.at("/slots/0/blobber").asText()).shards(id);
        assertThat(cli.run("status", "--all").err()).contains(warning);

        net.await(
                "the expiry",
                () -> owner.ledger.allocation(new AllocationId(id)).funding().state() == Allocation.State.EXPIRED);
        assertThat(cli.run("status", "--all", "--json")
                        .json()
                        .at("/warnings/0/message")
                        .asText())
                .contains("will be deleted in round");
        assertThat(asTenant("status").out()).startsWith("At risk");
        assertThat(cli.run("status").out()).doesNotContain("what has expired");
        assertThat(asTenant("put", file, "/more").err()).contains("has expired", "allocation extend");
        CommandResult fetched =
                asTenant("get", "/file", directory.resolve("back"), "--json").succeeded();
        assertThat(fetched.err()).containsOnlyOnce(warning).contains("will be deleted");
        assertThat(fetched.out()).startsWith("{").hasLineCount(1);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);

        assertThat(asTenant("allocation", "extend", "90d").succeeded().err()).doesNotContain(warning);
        asTenant("allocation", "resize", "4MiB").succeeded();
        asTenant(
                        "put",
                        TestFiles.random(directory.resolve("large"), 3_000_000),
                        "/large",
                        "--allocation",
                        id.substring(0, 8))
                .succeeded();
        assertThat(asTenant("allocation", "renew", "on").succeeded().out())
                .contains("active", "4.0 MiB", "and renews itself");
        assertThat(asTenant("allocation", "fund", 1, "--json")
                        .json()
                        .get("write_pool")
                        .asLong())
                .isGreaterThanOrEqualTo(Coins.CREDIT);
        assertThat(cli.run("status", "--all").err()).isEmpty();

        cancelWithItsFiles(id, shards);
    }

    private void cancelWithItsFiles(String id, Path shards) {
        asTenant("allocation", "cancel").assertOneLineFailure("holds files", "--delete-files");
        assertThat(shards).isNotEmptyDirectory();
        net.set(Setting.CANCEL_GRACE_ROUNDS, 5);
        asTenant("allocation", "cancel", "--delete-files").succeeded();
        net.await(
                "the allocation to end",
                () -> net.ledger.allocation(new AllocationId(id)).finalized());
        assertThat(asTenant("wallet", "balance", "--json").json().get("balance").asLong())
                .isBetween(Coins.parse("9.999"), 10 * Coins.CREDIT - 1);
        assertThat(asTenant("allocation", "list").out()).contains(id.substring(0, 12), "canceled");
        asTenant("ls", "/", "--allocation", id).assertOneLineFailure("canceled");
        net.await("the blobber to delete the shards", () -> !Files.exists(shards));
    }

    @Test
    void aDelegateEarnsFromAnHonestBlobberWhoseSettingsOnlyItsOwnerChanges() throws IOException {
        tenant(5000);
        storage.put(TestFiles.random(directory.resolve("file"), 400_000), "/earning", Progress.NONE);
        String name = owner.slot(0).name();
        asTenant("node", "set", name, "--service-charge", "1").assertOneLineFailure("only the delegate wallet");

        JsonNode settings = cli.run(
                        "node",
                        "set",
                        name,
                        "--min-stake",
                        "2.5",
                        "--max-stake",
                        4000,
                        "--delegates",
                        2,
                        "--service-charge",
                        "0.25",
                        "--max-offer-duration",
                        "700h",
                        "--not-available=false",
                        "--json")
                .json();
        assertThat(settings.get("stake_pool_settings").toString())
                .contains("\"min_stake\":25000000000", "\"num_delegates\":2", "\"service_charge\":0.25");
        assertThat(settings.at("/terms/max_offer_seconds").asLong()).isEqualTo(700 * 3600);
        asTenant("stake", "add", name, 1).assertOneLineFailure("takes 2.5 to 4000 credits");
        asTenant("stake", "add", name, 4000).succeeded();

        owner.awaitConfirmed();
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        assertThat(asTenant("stake", "list", "--json").json().at("/0/reward").asLong())
                .isPositive();
        long reward = asTenant("stake", "collect", name, "--json")
                .json()
                .get("amount")
                .asLong();
        long stake =
                asTenant("stake", "remove", name, "--json").json().get("amount").asLong();
        assertThat(reward).isPositive();
        assertThat(stake).isGreaterThanOrEqualTo(4000 * Coins.CREDIT);
        assertThat(asTenant("wallet", "balance", "--json").json().get("balance").asLong())
                .isEqualTo(1000 * Coins.CREDIT + reward + stake);

        String passed = cli.run("challenges", "--blobber", name, "--json")
                .json()
                .valueStream()
                .filter(challenge -> challenge.path("outcome").asText().equals("proved"))
                .findFirst()
                .orElseThrow()
                .get("id")
                .asText();
        net.await(
                "the blobber to close it",
                () -> cli.run("challenges", passed, "--json")
                                .json()
                                .at("/timing/closed")
                                .asLong()
                        > 0);
        JsonNode timing = cli.run("challenges", passed, "--json").json().get("timing");
        assertThat(timing.get("result").asText()).isEqualTo("passed");
        assertThat(Stream.of("received", "started", "proved", "validated", "submitted", "closed")
                        .map(stage -> timing.get(stage).asLong())
                        .toList())
                .isSorted()
                .doesNotContain(0L);
    }

    @Test
    void aNodeRegistersOnlyOnceItIsAdmitted() {
        Wallet node = Wallet.generate(new Random(4));
        LedgerClient ledger = net.clients(node).ledger();
        // The name is taken, which the ledger finds only for a node that is admitted.
        Input register = new Input.AddValidator(
                "validator-1", null, NodeSettings.initial("http://newcomer", "", owner.wallet.id(), null));
        assertRefused(ErrorCode.NOT_ADMITTED, "node admit " + node.id(), () -> ledger.execute(register));

        cli.run("node", "admit", node.id(), "--role", "validator").succeeded();
        assertRefused(ErrorCode.INVALID_OPERATION, "registered already", () -> ledger.execute(register));

        cli.run("node", "expel", node.id()).succeeded();
        assertRefused(ErrorCode.NOT_ADMITTED, "node admit", () -> ledger.execute(register));
    }

    @Test
    void aNodeThatAsksForMostOfTheSupplyIsNotStakedWithIt() {
        Wallet node = Wallet.generate(new Random(5));
        LedgerClient ledger = net.clients(node).ledger();
        long wanted = Coins.SUPPLY / 2;
        cli.run("node", "admit", node.id(), "--role", "validator").succeeded();
        ledger.execute(new Input.AddValidator(
                "greedy",
                null,
                NodeSettings.initial("http://greedy", "", net.operator.wallet().id(), null)));
        cli.run("node", "set", "greedy", "--min-stake", Coins.text(wanted), "--max-stake", Coins.text(wanted))
                .succeeded();

        cli.run("node", "admit", "greedy", "--stake").assertOneLineFailure("takes no less than");

        assertThat(ledger.provider(new NodeId(node.id())).orElseThrow().totalStake())
                .isZero();
    }

    @Test
    void twoProcessesThatSendTheSameAtOnceMakeTwoTransactions() {
        Wallet payer = net.newWallet(Scheme.ED25519);
        String payee = Hashes.sha3("payee").hex();

        for (Transaction.Draft draft : List.of(
                Transaction.Draft.transfer(payee, 1), Transaction.Draft.call(new Input.ReadPoolLock(payee), 1))) {
            AtomicBoolean first = new AtomicBoolean(true);
            Transport overtaken = exchange -> {
                if (exchange.uri().getPath().endsWith("/transaction/put") && first.getAndSet(false)) {
                    net.clients(payer).ledger().chain().execute(draft);
                }
                return net.http.send(exchange);
            };
            net.clients(payer, overtaken).ledger().chain().execute(draft);
        }

        assertThat(net.ledger.chain().account(payee).balance()).isEqualTo(2);
        assertThat(net.ledger.readPool(payee)).isEqualTo(2);
    }
}
