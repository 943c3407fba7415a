package org.shardproof.client.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;

class AuthorityTest {
    private static final String HOST = "127.0.0.1";
    private static final BackupKey PHRASE = BackupKey.of(Wallet.generate(new Random(1)));
    private static final Authority OURS = Authority.of(PHRASE);
    private static final Authority OTHER = Authority.of(BackupKey.of(Wallet.generate(new Random(2))));
    private static final Instant LONG_AGO = Instant.now().minus(Duration.ofDays(400));

    @TempDir
    private Path home;

    private final KeyPair keys = Certificates.keysFrom(new byte[] {7});
    private final AtomicInteger requests = new AtomicInteger();
    private final List<HttpsServer> servers = new ArrayList<>();

    @AfterEach
    void stop() {
        servers.forEach(server -> server.stop(0));
    }

    /** Another fingerprint would lock every owner out of a network that exists. */
    @Test
    void thePhraseAloneGivesTheAuthority() {
        Authority again = Authority.of(new BackupKey(Wallet.fromMnemonic(PHRASE.phrase())));

        assertThat(again.fingerprint())
                .isEqualTo(OURS.fingerprint())
                .isEqualTo("f4440d1223b799dbd053382733227b8822b76ea61309b8c3b93f8654327e471f");
        assertThat(again.hasIssued(OURS.issue(keys.getPublic(), HOST, LONG_AGO)))
                .isTrue();
        assertThat(OTHER.hasIssued(OURS.issue(keys.getPublic(), HOST, LONG_AGO)))
                .isFalse();
    }

    @Test
    void aCertificateIsTrustedOnlyUnderItsAuthorityAndAtItsHost() throws Exception {
        URI good = serve(OURS.issue(keys.getPublic(), HOST, Instant.now()), OURS);
        URI elsewhere = serve(OURS.issue(keys.getPublic(), "a.example", Instant.now()), OURS);
        URI forged = serve(OTHER.issue(keys.getPublic(), HOST, Instant.now()), OURS);

        assertThat(get(good, trusting(OURS, false))).isEqualTo(204);
        assertRefused(ErrorCode.UNAVAILABLE, "unknown authority", () -> get(good, trusting(OTHER, true)));
        assertRefused(ErrorCode.UNAVAILABLE, "unknown authority", () -> get(good, new HttpTransport()));
        assertRefused(ErrorCode.UNAVAILABLE, "no secure connection", () -> get(elsewhere, trusting(OURS, true)));
        assertRefused(ErrorCode.UNAVAILABLE, "no secure connection", () -> get(forged, trusting(OURS, true)));
        assertThat(requests).hasValue(1);
    }

    @Test
    void anExpiredCertificateCountsOnlyWhereThatIsAllowedAndStillOnlyAtItsHost() throws Exception {
        URI expired = serve(OURS.issue(keys.getPublic(), HOST, LONG_AGO), OURS);
        URI elsewhere = serve(OURS.issue(keys.getPublic(), "a.example", LONG_AGO), OURS);

        assertThat(get(expired, trusting(OURS, true))).isEqualTo(204);
        assertRefused(ErrorCode.UNAVAILABLE, "expired at", () -> get(expired, trusting(OURS, false)));
        assertRefused(ErrorCode.UNAVAILABLE, "no secure connection", () -> get(elsewhere, trusting(OURS, true)));
    }

    @Test
    void aServerCannotIssueInTheAuthoritysName() throws Exception {
        KeyPair partner = Certificates.keysFrom(new byte[] {8});
        X509Certificate own = OURS.issue(partner.getPublic(), "a.example", Instant.now());
        X509Certificate minted = Certificates.sign(
                partner, keys.getPublic(), HOST, LONG_AGO, Instant.now().plusSeconds(600));

        URI url = serve(List.of(minted, own, OURS.certificate()));

        assertThat(own.getBasicConstraints()).isEqualTo(-1);
        assertRefused(ErrorCode.UNAVAILABLE, "no secure connection", () -> get(url, trusting(OURS, true)));
    }

    @Test
    void lookingAtACertificateSendsNoRequest() throws Exception {
        X509Certificate issued = OURS.issue(keys.getPublic(), HOST, LONG_AGO);

        assertThat(Handshake.chainAt(serve(issued, OURS), UnaryOperator.identity()))
                .hasSize(2)
                .startsWith(issued);
        assertThat(requests).hasValue(0);
    }

    @Test
    void theLedgersServerIssuesAnewOnlyWhenDueOrMoved() {
        TlsFolder tls = new TlsFolder(home);
        tls.issueOwn(OURS, "a.example", LONG_AGO);
        X509Certificate first = tls.issued().orElseThrow();

        tls.issueOwn(OURS, "a.example", LONG_AGO.plus(Duration.ofDays(29)));
        assertThat(tls.issued()).contains(first);

        tls.issueOwn(OURS, "a.example", LONG_AGO.plus(Duration.ofDays(31)));
        assertThat(tls.issued().orElseThrow().getNotAfter()).isAfter(first.getNotAfter());
        assertThat(tls.issued().orElseThrow().getPublicKey()).isEqualTo(first.getPublicKey());

        String moved = Certificates.hostOf(URI.create("https://[2001:DB8::1]:9400"));
        tls.issueOwn(OURS, moved, LONG_AGO.plus(Duration.ofDays(31)));
        assertThat(tls.hasIssued(moved)).isTrue();
        assertThat(tls.hasIssued("a.example")).isFalse();
        assertThat(tls.trusted()).as("which a webhook and a database trust").doesNotExist();
    }

    private Transport trusting(Authority authority, boolean expiredToo) {
        return new HttpTransport(new TlsFolder(home).trusting(Set.of(authority.fingerprint()), any -> expiredToo));
    }

    private static int get(URI url, Transport transport) {
        return transport
                .send(new Request("GET", "/").to(url.toString(), Map.of()))
                .status();
    }

    private URI serve(X509Certificate certificate, Authority claimed) throws Exception {
        return serve(List.of(certificate, claimed.certificate()));
    }

    private URI serve(List<X509Certificate> chain) throws Exception {
        // Unlike PKCS12, this store takes a chain that does not hold.
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setKeyEntry("a", keys.getPrivate(), new char[1], chain.toArray(X509Certificate[]::new));
        KeyManagerFactory managers = KeyManagerFactory.getInstance("SunX509");
        managers.init(store, new char[1]);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), new TrustManager[0], null);
        HttpsServer server = HttpsServer.create(new InetSocketAddress(HOST, 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(context));
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        server.start();
        servers.add(server);
        return URI.create("https://" + HOST + ":" + server.getAddress().getPort());
    }
}
