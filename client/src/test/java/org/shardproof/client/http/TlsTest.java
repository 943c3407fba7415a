package org.shardproof.client.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.testing.SelfSigned;

/** A server on loopback whose certificate signs itself, and is for 127.0.0.1 alone. */
class TlsTest {
    private static SelfSigned certificate;

    private final AtomicInteger requests = new AtomicInteger();

    @TempDir
    private Path directory;

    private Path trusted;
    private HttpsServer server;

    @BeforeAll
    static void createCertificate() throws Exception {
        certificate = SelfSigned.create();
    }

    @BeforeEach
    void start() throws Exception {
        trusted = Files.writeString(directory.resolve("trusted.pem"), certificate.certificatePem());
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(certificate.serverContext()));
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @Test
    void nothingIsSentWithoutATrustedCertificateForThatName() {
        Transport trusting = new HttpTransport(Pem.trust(trusted).orElseThrow());

        assertThatThrownBy(() -> new HttpTransport().send(to("127.0.0.1"))).hasMessageContaining("unknown authority");
        assertThatThrownBy(() -> trusting.send(to("localhost"))).hasMessageContaining("no secure connection");
        assertThat(requests).hasValue(0);
        assertThat(trusting.send(to("127.0.0.1")).status()).isEqualTo(204);
    }

    @Test
    void aServerIgnoresTheStoreThatItsContainerMadeTheDefault() throws Exception {
        SSLContext original = SSLContext.getDefault();
        SSLContext.setDefault(Pem.trust(trusted).orElseThrow());
        try {
            Transport node = new HttpTransport(CertificateAuthorities.inFileOrJdk(directory.resolve("absent"))
                    .context());

            assertThatThrownBy(() -> node.send(to("127.0.0.1"))).hasMessageContaining("unknown authority");
            assertThat(requests).hasValue(0);
        } finally {
            SSLContext.setDefault(original);
        }
    }

    @Test
    void aFileReplacesTheJdksAuthoritiesOrAddsToThem() throws Exception {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init((KeyStore) null);
        X509Certificate[] jdk = ((X509TrustManager) factory.getTrustManagers()[0]).getAcceptedIssuers();
        X509Certificate own = Pem.certificates(trusted).get(0);

        assertThat(CertificateAuthorities.inFileOrJdk(directory.resolve("absent"))
                        .certificates())
                .containsOnly(jdk);
        assertThat(CertificateAuthorities.inFileOrJdk(trusted).certificates()).containsExactly(own);
        assertThat(CertificateAuthorities.inFileAndJdk(trusted).certificates())
                .contains(jdk)
                .contains(own);
    }

    @Test
    void anErrorNamesTheServerWithoutItsPassword() {
        assertThatThrownBy(() -> new HttpTransport().send(to("me:hidden@127.0.0.1")))
                .hasMessageStartingWith("no secure connection to 127.0.0.1:")
                .hasMessageNotContaining("hidden");
    }

    @Test
    void aFileInDerSaysHowToConvertIt() throws Exception {
        Path key = Files.write(directory.resolve("server.key"), certificate.keyDer());
        Files.write(trusted, certificate.certificateDer());

        assertThatThrownBy(() -> Pem.trust(trusted)).hasMessageContainingAll("DER", "openssl x509 -inform der");
        assertThatThrownBy(() -> Pem.privateKey(key, "EC")).hasMessageContainingAll("DER", "openssl pkey -inform der");
    }

    private Transport.Exchange to(String host) {
        return new Request("GET", "/")
                .to("https://" + host + ":" + server.getAddress().getPort(), Map.of());
    }
}
