package org.shardproof.client.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server on loopback whose certificate signs itself, and is for 127.0.0.1 alone. */
class TlsTest {
    private static final String PASSWORD = "secret";

    @TempDir
    private Path directory;

    @Test
    void nothingIsSentWithoutATrustedCertificateForThatName() throws Exception {
        KeyStore keys = newKeys();
        Path trusted = Files.writeString(
                directory.resolve("trusted.pem"),
                "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
                        .formatted(Base64.getMimeEncoder()
                                .encodeToString(keys.getCertificate("a").getEncoded())));
        AtomicInteger requests = new AtomicInteger();
        HttpsServer server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(contextOf(keys)));
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        server.start();
        try {
            int port = server.getAddress().getPort();
            Transport trusting = HttpTransport.trusting(trusted);

            assertThatThrownBy(() -> new HttpTransport().send(to("127.0.0.1", port)))
                    .hasMessageContaining("unknown authority");
            assertThatThrownBy(() -> trusting.send(to("localhost", port))).hasMessageContaining("no secure connection");
            assertThat(requests).hasValue(0);
            assertThat(trusting.send(to("127.0.0.1", port)).status()).isEqualTo(204);
        } finally {
            server.stop(0);
        }
    }

    private static Transport.Exchange to(String host, int port) {
        return new Request("GET", "/").to("https://" + host + ":" + port, Map.of());
    }

    private KeyStore newKeys() throws Exception {
        Path file = directory.resolve("keys.p12");
        ProcessBuilder keytool = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-keystore", file.toString());
        for (String word : ("-genkeypair -alias a -keyalg EC -dname CN=test -ext SAN=ip:127.0.0.1 -storepass "
                        + PASSWORD)
                .split(" ")) {
            keytool.command().add(word);
        }
        assertThat(keytool.start().waitFor()).isZero();
        return KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    }

    private static SSLContext contextOf(KeyStore keys) throws Exception {
        KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        managers.init(keys, PASSWORD.toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), null, null);
        return context;
    }
}
