package org.shardproof.cli.invitation;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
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
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.Pem;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.invitation.SignedAuthority;

/** A server of the test's own, which claims to be a ledger with its own authority. */
class FirstContactTest {
    private static final Wallet LEDGER = Wallet.generate(new Random(1));
    private static final Authority AUTHORITY = Authority.of(BackupKey.of(LEDGER));

    @TempDir
    private Path folder;

    private final List<String> signed = new CopyOnWriteArrayList<>();
    private HttpsServer server;
    private String url;
    private Home home;

    @BeforeEach
    void serve() throws Exception {
        home = new Home(folder.resolve("home"));
        TlsFolder tls = new TlsFolder(folder.resolve("server"));
        tls.issueOwn(AUTHORITY, "127.0.0.1", Instant.now());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(
                Certificates.keyManagers(tls.servedKey(), Pem.certificates(tls.servedCertificate())),
                new TrustManager[0],
                null);
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        url = "https://127.0.0.1:" + server.getAddress().getPort();
        Map<String, Object> replies = Map.of(
                "network",
                        Map.of(
                                "miners",
                                List.of(url),
                                "ledger_key",
                                LEDGER.publicKey().hex()),
                "authority", SignedAuthority.of(AUTHORITY.fingerprint(), LEDGER));
        server.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath();
            if (exchange.getRequestHeaders().containsKey(Headers.SIGNATURE)
                    || !exchange.getRequestMethod().equals("GET")) {
                signed.add(path);
            }
            byte[] body = Json.bytes(replies.getOrDefault(path.replaceFirst(".*/", ""), Map.of()));
            exchange.sendResponseHeaders(200, body.length);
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
    void theLedgersKeyVouchesForItsAuthority() {
        assertThat(run("connect", url, "--ledger-key", LEDGER.publicKey().hex()))
                .contains("Connected to");

        assertThat(home.tls().fingerprint()).isEqualTo(AUTHORITY.fingerprint());
        assertThat(home.trusted()).doesNotExist();
    }

    private String run(String... words) {
        StringWriter printed = new StringWriter();
        PrintWriter both = new PrintWriter(printed, true);
        Main.run(Map.of("SHARDPROOF_HOME", home.root().toString()), both, both, words);
        return printed.toString();
    }
}
