package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.invitation.Token;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.node.InvitationClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.host.invitation.Admissions;
import org.shardproof.ledger.Ledger;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.fixture.TestNode;

class InvitationsTest {
    private static final String SECRET = "secret";
    private static final String URL = "https://a.example:9400";
    private static final Invitation.Terms MACHINE = new Invitation.Terms(0, 0, "", 2, 1, "");

    @TempDir
    private Path folder;

    private final TestNetwork net = TestNetwork.start(Map.of());
    private final Wallet partner = Wallet.generate(new Random(3));
    private final Map<String, X509Certificate> shown = new HashMap<>();
    private final List<URI> reached = new ArrayList<>();
    private Authority authority;

    @BeforeEach
    void giveTheLedgersHomeItsFiles() {
        net.ledgerNode().call(Ledger.class, ledger -> {
            WalletFile.create(ledgerHome().resolve("operator.json"), net.operator.wallet());
            authority = Authority.of(BackupKey.in(ledgerHome()));
            new TlsFolder(ledgerHome()).trust(authority.certificate());
            return ledger;
        });
    }

    @AfterEach
    void stop() {
        net.close();
    }

    @Test
    void aUsersTokenFundsOneWalletOnceAndItsTicketOpensInAnEmptyHome() throws IOException {
        TestCli operator = net.cli(folder.resolve("operator"), Wallet.generate(new Random(4)));
        String token = operator.run("invite", "--user", "--size", "1GiB", "--note", "Ada")
                .succeeded()
                .out();
        TestCli user = new TestCli(folder.resolve("user"));

        String wallet = user.run("connect", token.substring(0, 50), token.substring(50), "--json")
                .json()
                .get("wallet")
                .asText();
        long balance = net.ledger.chain().account(wallet).balance();
        user.run("connect", token).succeeded();

        assertThat(net.ledger.allocations(wallet))
                .singleElement()
                .extracting(Allocation::size)
                .isEqualTo(1L << 30);
        // A year of 1.5 GiB at a credit for 30 days, and one more, less the month that is locked.
        assertThat(net.ledger.chain().account(wallet).balance())
                .isEqualTo(balance)
                .isBetween(17 * Coins.CREDIT, 18 * Coins.CREDIT);
        assertThat(new TestCli(folder.resolve("thief")).run("connect", token).err())
                .contains("works only once");
        assertThat(operator.run("invite", "list").out()).contains("EXPIRES", "used", wallet, "Ada");
        assertThat(Json.text(InvitationClient.of(net.ledger).list()))
                .doesNotContain(Token.parse(token).secret());
        operator.run("ledger", "verify").succeeded();

        user.run("put", Files.writeString(folder.resolve("file"), "shared"), "/file")
                .succeeded();
        TestCli empty = new TestCli(folder.resolve("empty"));
        String ticket = user.run("share", "/file", "--to", "anyone").succeeded().out();
        empty.run("get", "--ticket", ticket, "/", folder.resolve("copy")).succeeded();
        assertThat(folder.resolve("copy")).hasContent("shared");
        assertThat(empty.run(
                                "ls",
                                "--ticket",
                                user.run("share", "/", "--to", partner.id()).out())
                        .err())
                .contains("is for the wallet " + partner.id());
        assertThat(empty.home()).doesNotExist();
    }

    @Test
    void aUserGetsNoMoreRoomThanItsTokensGive() throws IOException {
        long room = 4 << 20;
        LedgerClient user = net.clients(partner).ledger();
        takeRoom("first", room);
        Transaction.Draft whole =
                Transaction.Draft.call(Input.NewAllocation.of(new Layout(2, 1), room, List.of(), true), 0);
        Hash first = user.chain().submit(whole);
        AllocationId id = AllocationId.of(first);

        assertRefused(
                ErrorCode.LIMIT_EXCEEDED, "another token", () -> user.chain().execute(whole));
        for (Input more : List.of(
                new Input.UpdateAllocation(id, room + 1, 0, null),
                new Input.ZusUpdateAllocation(id, 1, false, "", "", "", false, false))) {
            assertRefused(ErrorCode.LIMIT_EXCEEDED, "give it 4", () -> user.execute(more));
        }
        TestCli cli = net.cli(folder.resolve("user"), partner);
        String other = net.operator.wallet().id();
        assertThat(cli.run("wallet", "send", other, "0.1").err()).contains("only for its own room");
        for (Input gift : List.of(
                new Input.ReadPoolLock(other),
                new Input.WritePoolLock(net.newOwner().allocation().id()))) {
            assertRefused(
                    ErrorCode.INVALID_OPERATION,
                    "its own room",
                    () -> user.chain().execute(Transaction.Draft.call(gift, 1)));
        }

        cli.run("put", Files.writeString(folder.resolve("file"), "kept"), "/file")
                .succeeded();
        cli.run("allocation", "recode", "--data", "3", "--parity", "1").succeeded();
        assertRefused(ErrorCode.LIMIT_EXCEEDED, "take 4", () -> user.execute(new Input.ResumeAllocation(id)));

        takeRoom("second", room);
        cli.run("allocation", "resize", "8MiB").succeeded();
        assertRefused(ErrorCode.LIMIT_EXCEEDED, "give it 8", () -> user.chain().execute(whole));

        net.ledger.execute(new Input.Issue(partner.id(), 1));
        takeRoom("third", 1 << 20);
        user.chain().execute(whole);
        cli.run("ledger", "verify").succeeded();
    }

    @Test
    void aTokenThatIsUnknownRevokedExpiredOrTooLargeGrantsNothing() {
        InvitationClient operator = InvitationClient.of(net.ledger);
        InvitationClient user = InvitationClient.of(net.clients(partner).ledger());
        Invitation.Terms room = new Invitation.Terms(1 << 20, 1, "", 0, 0, "");
        operator.revoke(operator.create("revoked", room, Duration.ofDays(1)).id());
        operator.create("expired", room, Duration.ofSeconds(1));
        operator.create("large", new Invitation.Terms(1L << 53, 1, "", 0, 0, ""), Duration.ofDays(1));
        invite(MACHINE);
        net.advance(TestNetwork.ROUND);

        assertRefused(ErrorCode.NOT_FOUND, "no such token", () -> user.fund("guess"));
        assertRefused(ErrorCode.INVALID_OPERATION, "revoked", () -> user.fund("revoked"));
        assertRefused(ErrorCode.INVALID_OPERATION, "expired", () -> user.fund("expired"));
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, "still good", () -> user.fund("large"));
        assertRefused(ErrorCode.INVALID_OPERATION, "for a machine", () -> user.fund(SECRET));
        assertRefused(
                ErrorCode.INVALID_OPERATION, "only the operator", () -> user.create("own", room, Duration.ofDays(1)));
        net.advance(TestNetwork.ROUND);
        assertThat(net.ledger.chain().account(partner.id()).balance()).isZero();
    }

    @Test
    void aMachineGetsNoMoreNodesAndNoOtherHostThanItsTokenAllows() {
        assertRefused(ErrorCode.INVALID_PARAMETERS, "outvote", () -> invite(new Invitation.Terms(0, 0, "", 0, 4, "")));
        invite(MACHINE);
        InvitationClient.of(net.ledger)
                .create("b", new Invitation.Terms(0, 0, "b.example", 1, 0, ""), Duration.ofDays(1));

        refused("allows 1 new validator", () -> claim(SECRET, URL, Role.VALIDATOR, Role.VALIDATOR));
        refused("allows 2 new blobbers", () -> claim(SECRET, URL, Role.BLOBBER, Role.BLOBBER, Role.BLOBBER));
        refused("is for b.example", () -> claim("b", URL, Role.BLOBBER));
        for (String taken : List.of("https://LEDGER.:1", "https://blobber-1:1", "https://b.example")) {
            refused("another machine's name", () -> claim(SECRET, taken, Role.BLOBBER));
        }
        for (String forbidden : List.of("https://127.0.0.1:1", "https://224.0.0.1", "https://2130706433")) {
            refused("cannot be at", () -> claim(SECRET, forbidden, Role.BLOBBER));
        }
        refused("no path", () -> claim(SECRET, URL + "/admin", Role.BLOBBER));
        assertThat(reached).isEmpty();
    }

    @Test
    void tokensAddUpToNoMajorityAndStakeNoMoreThanTheyState() {
        InvitationClient operator = InvitationClient.of(net.ledger);
        operator.create("three", new Invitation.Terms(0, 0, "", 0, 3, ""), Duration.ofDays(1));
        invite(MACHINE);
        shown.put("a.example", certificate("own", "a.example"));
        claim("three", URL, Role.VALIDATOR, Role.VALIDATOR, Role.VALIDATOR);
        refused("outvote", () -> claim(SECRET, URL, Role.BLOBBER, Role.BLOBBER, Role.VALIDATOR));

        List<Invitation.Node> unstaked = new ArrayList<>();
        for (TestNode node : List.of(net.node("validator-1"), net.node("validator-2"))) {
            net.ledger.execute(new Input.StakePoolUnlock(node.role().providerType(), node.id()));
            unstaked.add(new Invitation.Node(node.name(), node.id(), node.role()));
        }
        refused("outvote", () -> claim("three", URL, Role.VALIDATOR, Role.VALIDATOR));
        refused(
                "allows 1 new validator, not 2",
                () -> operator.claim(SECRET, new Invitation.Machine("http://validator-1", unstaked, "")));
    }

    @Test
    void aCertificateIsOnlyForTheKeyThatTheLedgerFindsAtTheAddress() {
        invite(MACHINE);
        refused("no firewall", () -> claim(SECRET, URL, Role.BLOBBER));
        shown.put("a.example", certificate("another", "a.example"));
        refused("another server answers", () -> claim(SECRET, URL, Role.BLOBBER));

        shown.put("a.example", certificate("own", "ledger"));
        X509Certificate issued =
                Certificates.parse(claim(SECRET, URL, Role.BLOBBER).certificate());

        assertThat(authority.hasIssued(issued)).isTrue();
        assertThat(Certificates.hostOf(issued)).isEqualTo("a.example");
        assertThat(issued.getPublicKey()).isEqualTo(key("own"));
        InvitationClient.of(net.ledger).create("second", MACHINE, Duration.ofDays(1));
        Invitation.Machine neighbour = new Invitation.Machine("https://a.example:1", List.of(), "");
        refused("another machine's name", () -> InvitationClient.of(net.ledger).claim("second", neighbour));
        IntStream.range(3, 20).forEach(again -> claim(SECRET, URL, Role.BLOBBER));
        assertRefused(ErrorCode.LIMIT_EXCEEDED, "20 times", () -> claim(SECRET, URL, Role.BLOBBER));
        assertThat(reached).hasSize(20);
    }

    @Test
    void aRenewalIsForAnAdmittedNodeAndTheNameThatItHas() {
        TestNode node = net.node("validator-1");
        shown.put(node.name(), certificate("own", "ledger"));
        assertRefused(
                ErrorCode.INVALID_OPERATION, "no certificate for", () -> admissions(ledger -> ledger.renew(node.id())));

        shown.put(node.name(), certificate("own", node.name()));
        X509Certificate renewed =
                Certificates.parse(admissions(ledger -> ledger.renew(node.id())).certificate());
        assertThat(renewed.getNotAfter()).isAfter(shown.get(node.name()).getNotAfter());
        assertThat(Certificates.hostOf(renewed)).isEqualTo(node.name());

        X509Certificate own = shown.remove(node.name());
        while (reached.size() < 10) {
            assertThatThrownBy(() -> admissions(ledger -> ledger.renew(node.id())))
                    .hasMessageContaining("no certificate for")
                    .hasMessageNotContaining("cannot connect");
        }
        shown.put(node.name(), own);
        assertRefused(ErrorCode.LIMIT_EXCEEDED, "10 times", () -> admissions(ledger -> ledger.renew(node.id())));
        assertThat(reached).hasSize(10);
        net.skip(Duration.ofMinutes(10));
        assertThat(admissions(ledger -> ledger.renew(node.id())).certificate()).isNotEmpty();

        net.ledger.execute(new Input.AdmitNode(node.id(), null));
        assertRefused(ErrorCode.NOT_ADMITTED, "admitted", () -> admissions(ledger -> ledger.renew(node.id())));
    }

    @Test
    void aMachineThatIsReachedIsAdmittedAndStakedOnceAndTheLogReplays() {
        TestNode node = net.node("blobber-1");
        net.loseLedger(net.ledgerNode().wallet());
        giveTheLedgersHomeItsFiles();
        invite(MACHINE);
        InvitationClient machine = InvitationClient.of(net.clients(partner).ledger());
        List<Invitation.Node> nodes = List.of(new Invitation.Node(node.name(), node.id(), node.role()));

        machine.claim(SECRET, new Invitation.Machine("http://blobber-2", nodes, ""));
        refused("another server answers", () -> machine.admit(SECRET));
        Invitation.Machine own = new Invitation.Machine("http://blobber-1", nodes, "");
        machine.claim(SECRET, own);
        net.await("the admission", () -> machine.admit(SECRET).state() == Invitation.State.USED);
        ProviderInfo joined = net.ledger.provider(node.id()).orElseThrow();
        machine.claim(SECRET, own);
        machine.admit(SECRET);
        net.advance(TestNetwork.ROUND);

        assertThat(joined.totalStake())
                .isPositive()
                .isEqualTo(net.ledger.provider(node.id()).orElseThrow().totalStake());
        assertThat(net.ledger.providers()).hasSize(1);
        assertThat(net.ledger.chain().account(partner.id()).balance()).isEqualTo(Coins.CREDIT);
        assertRefused(ErrorCode.INVALID_OPERATION, "has been used", () -> claim(SECRET, URL, Role.BLOBBER));
        net.cli(folder, partner).run("ledger", "verify").succeeded();
    }

    private Path ledgerHome() {
        return net.ledgerNode().folder().getParent().getParent();
    }

    private void takeRoom(String secret, long size) {
        InvitationClient.of(net.ledger).create(secret, new Invitation.Terms(size, 1, "", 0, 0, ""), Duration.ofDays(1));
        InvitationClient.of(net.clients(partner).ledger()).fund(secret);
        net.advance(TestNetwork.ROUND.multipliedBy(2));
    }

    private void invite(Invitation.Terms terms) {
        InvitationClient.of(net.ledger).create(SECRET, terms, Duration.ofDays(1));
    }

    private Invitation.Issued claim(String secret, String url, Role... roles) {
        List<Invitation.Node> nodes = IntStream.range(0, roles.length)
                .mapToObj(at -> new Invitation.Node(
                        "a-" + at, new NodeId(Hashes.sha3(secret + at).hex()), roles[at]))
                .toList();
        Invitation.Machine machine = new Invitation.Machine(url, nodes, Certificates.fingerprint(key("own")));
        return admissions(ledger -> ledger.claim(secret, partner.id(), machine));
    }

    /** The simulated network has no TLS, so what each host shows is in a map. */
    private <T> T admissions(Function<Admissions, T> call) {
        return net.ledgerNode()
                .call(
                        Ledger.class,
                        ledger -> call.apply(new Admissions(ledgerHome(), ledger, url -> {
                            reached.add(url);
                            return Optional.ofNullable(shown.get(url.getHost()))
                                    .orElseThrow(
                                            () -> new ShardproofException(ErrorCode.UNAVAILABLE, "cannot connect"));
                        })));
    }

    private X509Certificate certificate(String keyName, String host) {
        return authority.issue(key(keyName), host, Instant.EPOCH);
    }

    private PublicKey key(String name) {
        return new TlsFolder(folder.resolve(name)).keys().getPublic();
    }

    private static void refused(String cause, Runnable call) {
        assertRefused(ErrorCode.INVALID_PARAMETERS, cause, call::run);
    }
}
