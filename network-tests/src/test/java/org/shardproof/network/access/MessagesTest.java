package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Sharing;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

/** What each kind of home is told. No server runs in any of them. */
class MessagesTest extends StorageFixture {
    private static final Wallet STRANGER = Wallet.generate(new Random(24));
    private static final List<String> FOR_THE_LEDGERS_OPERATOR = List.of(
            "node waiting",
            "node admit x",
            "node expel " + STRANGER.id(),
            "wallet issue 1",
            "ledger adopt " + STRANGER.publicKey().hex());
    private static final List<String> FOR_A_SERVER =
            List.of("node stop x", "node start x", "node replace-disk x", "scrub", "drill slow x 1", "drill lose x");

    private static CommandResult run(TestCli cli, String line) {
        return cli.run((Object[]) line.split(" "));
    }

    private TestCli client() throws IOException {
        TestCli cli = net.cli(directory.resolve("client"), STRANGER);
        Files.delete(new Home(cli.home()).operatorWallet());
        return cli;
    }

    private TestCli server(TestCli cli, ServerAddress address) throws IOException {
        Home home = new Home(cli.home());
        home.create();
        new NetworkSettings(9400, 2, 1, address).write(home);
        WalletFile.create(home.operatorWallet(), STRANGER);
        return cli;
    }

    private void assertHasNoLedger(TestCli cli) {
        for (String line : List.of("ledger backup " + directory.resolve("b"), "ledger phrase", "ledger migrate")) {
            run(cli, line).assertOneLineFailure("use this command on the ledger's server");
        }
    }

    @Test
    void anEmptyHomeIsToldOfBothWaysToANetwork() {
        TestCli cli = new TestCli(directory.resolve("empty"));

        for (String line : List.of("ls /", "status", "console", "ledger key", "wallet show", "node drain x")) {
            run(cli, line).assertOneLineFailure("has no network yet", "shardproof connect", "shardproof up");
        }
        assertHasNoLedger(cli);
        assertThat(cli.run("down").succeeded().out()).contains("nothing was stopped");
        assertThat(cli.run("relocate", "--port", 9500).err()).endsWith("has no server to move\n");
    }

    @Test
    void aClientIsSentToTheServer() throws IOException {
        TestCli cli = client();
        String blobber = owner.slot(0).name();

        FOR_THE_LEDGERS_OPERATOR.forEach(line -> run(cli, line).assertOneLineFailure("run it on the ledger's server"));
        FOR_A_SERVER.forEach(line -> run(cli, line).assertOneLineFailure("is a client, and runs no server"));
        cli.run("console").assertOneLineFailure("is a client, and runs no server");
        cli.run("node", "drain", blobber).assertOneLineFailure("run this on the node's own server");
        cli.run("node", "set", blobber, "--read-price", 1).assertOneLineFailure("run this on the node's own server");
        cli.run("ls", "/").assertOneLineFailure("has no allocation", "--ticket-file");
        assertHasNoLedger(cli);
        assertThat(cli.run("down").succeeded().out()).contains("nothing was stopped");
    }

    @Test
    void aPartnerIsNotTheNetwork() throws IOException {
        TestCli cli = server(client(), new ServerAddress("", "", "a"));
        Files.delete(new Home(cli.home()).ownerWallet());

        FOR_THE_LEDGERS_OPERATOR.forEach(line -> run(cli, line).assertOneLineFailure("run it on the ledger's server"));
        FOR_A_SERVER.forEach(line -> run(cli, line).assertOneLineFailure("the server in", "shardproof up"));
        cli.run("ls", "/").assertOneLineFailure("has no owner's wallet", "shardproof wallet create");
        assertHasNoLedger(cli);
        assertThat(cli.run("down").succeeded().out()).startsWith("This server is not running. The rest of the network");
    }

    @Test
    void onlyTheLocalNetworkIsCalledTheNetwork() throws IOException {
        TestCli local = server(new TestCli(directory.resolve("local")), ServerAddress.LOCAL);
        TestCli ledger =
                server(new TestCli(directory.resolve("ledger")), new ServerAddress("https://l.invalid:9400", "", ""));

        local.run("status").assertOneLineFailure("the network in", "shardproof up");
        ledger.run("status").assertOneLineFailure("the server in", "shardproof up");
        assertThat(local.run("down").succeeded().out()).startsWith("The network is not running.");
        assertThat(ledger.run("down").succeeded().out()).startsWith("The ledger's server is not running.");
    }

    @Test
    void aShareThatIsRevokedDuringAReadIsSaidToBe() throws IOException {
        use(net.newOwner(SMALL, AllocationOption.PLAIN));
        stored("a", 10);
        String ticket = storage.sharing().share("/a", Sharing.ANYONE, null);
        ObjectReader reader =
                new ObjectReader(SMALL, ShardReader.of(owner.allocation(), net.clients(STRANGER), ticket));
        storage.sharing().revoke("/a", Sharing.ANYONE);

        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "revoked",
                () -> reader.read(owner.record("/a"), 0, 10, OutputStream.nullOutputStream()::write));
    }

    @Test
    void onlyThoseWhoCanAreToldToBringBlobbersBack() throws IOException {
        stored("a", 10);
        TestCli holder = client();
        TestCli owners = newCli();
        String ticket = storage.sharing().share("/a", Sharing.ANYONE, null);
        owner.allocation()
                .blobberDetails()
                .forEach(slot -> net.node(slot.name()).crash());

        holder.run("get", "--ticket", ticket, "/", directory.resolve("x"))
                .assertOneLineFailure("tell whoever shared it");
        owners.run("get", "/a", directory.resolve("x")).assertOneLineFailure("for their operators to bring back");
    }

    @Test
    void aShareHolderIsNotToldToExtendTheAllocation() throws IOException {
        stored("a", 10);
        String ticket = storage.sharing().share("/a", Sharing.ANYONE, null);
        newCli().run("allocation", "renew", "off").succeeded();

        assertThat(client().run("stat", "/", "--ticket", ticket).succeeded().err())
                .contains("needs its owner's attention")
                .doesNotContain("shardproof allocation");
    }

    @Test
    void decodingFilesHasNothingToDoWithBlobbers() throws IOException {
        TestCli cli = client();
        Path shards = directory.resolve("shards");
        cli.run("encode", TestFiles.random(directory.resolve("file"), 100), "--out", shards)
                .succeeded();
        try (Stream<Path> files = Files.list(shards)) {
            for (Path file :
                    files.filter(any -> !any.toString().endsWith(".json")).toList()) {
                Files.delete(file);
            }
        }

        assertThat(cli.run("decode", shards, "--out", directory.resolve("back")).err())
                .contains("too few sound shards")
                .doesNotContain("blobbers");
    }
}
