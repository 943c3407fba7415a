package org.shardproof.cli.invitation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.Main;
import org.shardproof.cli.home.Contact;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.ServerAddress;
import org.shardproof.cli.home.UpOptions;
import org.shardproof.cli.payara.DomainSetup;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Pem;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.invitation.SignedAuthority;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** A server of the test's own, which claims to be a ledger with its own authority. */
class FirstContactTest {
    private static final Wallet LEDGER = Wallet.generate(new Random(1));
    private static final Authority AUTHORITY = Authority.of(BackupKey.of(LEDGER));
    private static final Authority ANOTHER = Authority.of(BackupKey.of(Wallet.generate(new Random(3))));

    @TempDir
    private Path folder;

    private final List<String> signed = new CopyOnWriteArrayList<>();
    private final Map<String, Object> replies = new ConcurrentHashMap<>();
    private SSLContext context;
    private HttpsServer server;
    private String url;
    private Home home;

    @BeforeEach
    void serve() throws Exception {
        home = new Home(folder.resolve("home"));
        TlsFolder tls = new TlsFolder(folder.resolve("server"));
        tls.issueOwn(AUTHORITY, "127.0.0.1", Instant.now());
        context = SSLContext.getInstance("TLS");
        context.init(
                Certificates.keyManagers(tls.servedKey(), Pem.certificates(tls.servedCertificate())),
                new TrustManager[0],
                null);
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        url = "https://127.0.0.1:" + server.getAddress().getPort();
        answerAs(LEDGER, AUTHORITY.proveLedger(LEDGER.publicKey().hex(), URI.create(url)));
        server.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath();
            if (exchange.getRequestHeaders().containsKey(Headers.SIGNATURE)
                    || !exchange.getRequestMethod().equals("GET")) {
                signed.add(path);
            }
            boolean absent = path.equals("/nodes/a/network");
            byte[] body = absent
                    ? new byte[] {'?'}
                    : Json.bytes(replies.getOrDefault(path.replaceFirst(".*/", ""), Map.of()));
            exchange.sendResponseHeaders(absent ? 404 : 200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void anAuthorityThatNobodyKnownHasSignedForGetsNothingAndIsNotKept() throws IOException {
        Path phrase = Files.writeString(
                folder.resolve("phrase"),
                Wallet.generate(Scheme.ED25519, new Random(2)).phrase());
        Contact real = new Contact(
                List.of(url), LEDGER.publicKey().hex(), Hashes.sha3("another").hex(), List.of());

        assertThat(run("connect", url, "--phrase", phrase.toString())).contains("own authority", "--ledger-key");
        assertThat(run("join", url, "--name", "a")).contains("own authority");
        assertThat(run("connect", new Token(true, real, "ab", "", 0, 0).text())).contains("not of the network");
        assertThat(signed).isEmpty();
        assertThat(home.root()).doesNotExist();
    }

    @Test
    void aCertificateFromTheTrueAuthorityDoesNotMakeAPartnerTheLedger() {
        String key = LEDGER.publicKey().hex();
        Wallet partner = Wallet.generate(new Random(6));
        home.tls().addTrusted(List.of(AUTHORITY.certificate()));

        answerAs(partner, AUTHORITY.proveLedger(key, URI.create(url)));
        assertThat(run("connect", url)).contains("poses as the ledger");
        home.tls().trust(AUTHORITY.certificate());
        answerAs(partner, new byte[0]);
        assertThat(run("connect", url)).contains("poses as the ledger");
        answerAs(LEDGER, AUTHORITY.proveLedger(key, URI.create("https://ledger.example")));
        assertThat(run("connect", url, "--ledger-key", key)).contains("poses as the ledger");

        assertThat(LedgerLocation.read(home)).isEmpty();
        assertThat(signed).isEmpty();
    }

    @Test
    void theLedgersKeyVouchesForItsAuthority() {
        assertThat(run("connect", url, "--ledger-key", LEDGER.publicKey().hex()))
                .contains("Connected to");

        assertThat(home.tls().fingerprint()).isEqualTo(AUTHORITY.fingerprint());
        assertThat(home.trusted()).doesNotExist();
    }

    @Test
    void theOwnersWordForAnAuthorityOutlastsTheLedgerThatItWasGivenUnder() {
        Wallet owner = Wallet.generate(new Random(4));
        PublicKey lost = Wallet.generate(new Random(5)).publicKey();
        AllocationEvidence adopted = evidence(owner, lost, LEDGER);
        replies.put("rosters", new BlobberReplies.Rosters(List.of(adopted), List.of(url), "", List.of()));
        FirstContact contact = FirstContact.at(home, url);

        try (Parallel parallel = new Parallel()) {
            Entrance entrance = Entrance.at(home, contact, url, "", false, parallel);
            NodeClients clients = entrance.as(owner);
            contact.confirm(clients, "", () -> List.of(owner.id()), () -> List.of(url));
            contact.requireLedger(entrance.ledger(), clients.ledger().chain());
            entrance.keep();
        }

        assertThat(home.tls().fingerprint()).isEqualTo(AUTHORITY.fingerprint());
        assertThat(signed).isEmpty();
    }

    @Test
    void aPartnerLeadsToANewLedgerOnlyIfTheAuthorityThatTheOwnerSignedForHasSignedForIt() throws IOException {
        Wallet owner = Wallet.generate(Scheme.ED25519, new Random(4));
        Wallet lost = Wallet.generate(new Random(5));
        String key = LEDGER.publicKey().hex();
        String phrase =
                Files.writeString(folder.resolve("phrase"), owner.phrase()).toString();
        replies.put(
                "rosters",
                new BlobberReplies.Rosters(
                        List.of(evidence(owner, lost.publicKey(), lost)), List.of(url), key, List.of()));
        replies.put("allocations", new Replies.Allocations(List.of(), List.of()));

        answerAs(LEDGER, ANOTHER.proveLedger(key, URI.create(url)));
        assertThat(run("connect", url + "/nodes/a", "--phrase", phrase)).contains("follows another ledger", key);
        assertThat(LedgerLocation.read(home).map(LedgerLocation::key))
                .contains(lost.publicKey().hex());

        home = new Home(folder.resolve("second"));
        answerAs(LEDGER, AUTHORITY.proveLedger(key, URI.create(url)));
        assertThat(run("connect", url + "/nodes/a", "--phrase", phrase))
                .contains("Connected to " + url, "has yet to adopt");
        assertThat(LedgerLocation.read(home).map(LedgerLocation::key)).contains(key);
    }

    @Test
    void aLedgerThatWasGivenACertificateLeadsToItsAuthorityAndToNoFormerOne() throws Exception {
        home.tls().addTrusted(List.of(showCertificateOfAnother()));
        Contact network = new Contact(List.of(url), LEDGER.publicKey().hex(), AUTHORITY.fingerprint(), List.of());

        enter(network);
        assertThat(home.tls().fingerprint()).isEqualTo(AUTHORITY.fingerprint());

        Files.delete(home.tls().authorityFile());
        assertThat(run("connect", url)).contains("Connected to");
        assertThat(home.tls().fingerprint()).isEqualTo(AUTHORITY.fingerprint());

        Wallet successor = Wallet.generate(new Random(7));
        answerAs(successor, new byte[0]);
        assertThat(run("connect", url, "--new-ledger")).contains("Connected to");
        assertThat(home.tls().fingerprint()).isEqualTo(AUTHORITY.fingerprint());

        answerAs(LEDGER, new byte[0]);
        replies.put("authority", SignedAuthority.of("", new byte[0], new byte[0], LEDGER));
        assertThat(run("connect", url, "--new-ledger")).contains("Connected to");
        assertThat(home.tls().authorityFile()).doesNotExist();
    }

    @Test
    void aTokenChangesNeitherTheAddressNorTheTrustOfAHomeThatKnowsItsLedger() {
        String key = LEDGER.publicKey().hex();
        run("connect", url, "--ledger-key", key);
        LedgerLocation known = LedgerLocation.read(home).orElseThrow();
        List<byte[]> both =
                List.of(Certificates.encoded(AUTHORITY.certificate()), Certificates.encoded(ANOTHER.certificate()));

        enter(new Contact(List.of(url + "/elsewhere"), key, "", both));

        assertThat(home.trusted()).doesNotExist();
        assertThat(LedgerLocation.read(home)).contains(known);
    }

    @Test
    void aDiskWithoutItsOptionIsNotTakenForPartOfTheToken() throws IOException {
        String token = new Token(false, new Contact(List.of(url), "ab", "ab", List.of()), "ab", "", 2, 0).text();
        String second = Files.createDirectory(folder.resolve("two")).toString();

        assertThat(run("join", token, "--url", url, "--disk", folder.toString(), second))
                .contains("a --disk of its own");
    }

    @Test
    void aLedgerWhoseCertificateIsMissingDoesNotBecomeAnAuthority() throws IOException {
        UpOptions options = new UpOptions(
                null, null, null, false, null, new ServerAddress("https://ledger.example:9400", "0.0.0.0", ""), null);
        NetworkSettings settings = NetworkSettings.initial(options).with(options);
        DomainSetup.listenerOf(home, settings);

        DurableFiles.write(home.certificateKey(), new byte[1]);

        assertThatThrownBy(() -> DomainSetup.listenerOf(home, settings)).hasMessageContaining("server.pem is missing");
    }

    /** The owner has signed for the ledger that is {@code lost}, and for the authority. */
    private AllocationEvidence evidence(Wallet owner, PublicKey lost, Wallet signer) {
        Transaction request = Transaction.call(
                owner, lost.id(), 1, 1, Input.NewAllocation.of(new Layout(1, 1), 1 << 20, List.of(), true));
        AllocationId id = AllocationId.of(request.hash());
        PieceChallenge.Party blobber = new PieceChallenge.Party(new NodeId(owner.id()), "a", url);
        List<Roster.Holder> holders =
                List.of(new Roster.Holder(0, blobber, 0, List.of()), new Roster.Holder(1, blobber, 0, List.of()));
        return new AllocationEvidence(
                request,
                signer.publicKey().hex(),
                new Roster(id, 0, 0, List.of(url), new Roster.Terms(0, 0, 0, 0, false), holders, "").signedBy(signer),
                null,
                Endorsement.of(AllocationVersion.initial(id, 2), lost, AUTHORITY.fingerprint(), owner));
    }

    private void answerAs(Wallet ledger, byte[] proof) {
        replies.put(
                "network",
                Map.of("miners", List.of(url), "ledger_key", ledger.publicKey().hex()));
        replies.put(
                "authority",
                SignedAuthority.of(
                        AUTHORITY.fingerprint(), Certificates.encoded(AUTHORITY.certificate()), proof, ledger));
    }

    private void enter(Contact network) {
        try (Parallel parallel = new Parallel()) {
            Entrance.of(home, new Token(true, network, "ab", "", 0, 0), false, parallel)
                    .keep();
        }
    }

    /** The chain has no authority in it, so it passes for a given one. Returns what trusts it. */
    private X509Certificate showCertificateOfAnother() throws Exception {
        KeyPair keys = new TlsFolder(folder.resolve("server")).keys();
        X509Certificate given = ANOTHER.issue(keys.getPublic(), "127.0.0.1", Instant.now());
        context.init(Certificates.keyManagers(keys.getPrivate(), List.of(given)), new TrustManager[0], null);
        return ANOTHER.certificate();
    }

    private String run(String... words) {
        StringWriter printed = new StringWriter();
        PrintWriter both = new PrintWriter(printed, true);
        Main.run(Map.of("SHARDPROOF_HOME", home.root().toString()), both, both, words);
        return printed.toString();
    }
}
