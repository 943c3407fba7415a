package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.shardproof.cli.home.Home;
import org.shardproof.core.io.DurableFiles;

/** A self-signed certificate for 127.0.0.1 alone, as server.pem, server.key and trusted.pem. */
final class TestCertificate {
    private TestCertificate() {}

    static void create(Path folder) throws IOException {
        Path file = Files.createDirectories(folder).resolve("made.p12");
        Cli keytool = new Cli(Path.of(System.getProperty("java.home"), "bin", "keytool"), Map.of());
        keytool.run(
                        "-genkeypair",
                        "-alias",
                        "a",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=test",
                        "-ext",
                        "SAN=ip:127.0.0.1",
                        "-keystore",
                        file,
                        "-storepass",
                        "secret")
                .succeeded();
        try {
            KeyStore store = KeyStore.getInstance(file.toFile(), "secret".toCharArray());
            write(
                    folder.resolve("server.key"),
                    "PRIVATE KEY",
                    store.getKey("a", "secret".toCharArray()).getEncoded());
            write(
                    folder.resolve("server.pem"),
                    "CERTIFICATE",
                    store.getCertificate("a").getEncoded());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
        Files.copy(folder.resolve("server.pem"), folder.resolve("trusted.pem"));
        Files.delete(file);
    }

    /** The one that was made for this run, which the shared server trusts. */
    static void copyTo(Home home) throws IOException {
        Path tls = Files.createDirectories(home.trusted().getParent());
        for (String file : List.of("server.pem", "server.key", "trusted.pem")) {
            Files.copy(SharedServer.WORK.resolve("tls").resolve(file), tls.resolve(file));
        }
    }

    private static void write(Path file, String label, byte[] bytes) throws IOException {
        DurableFiles.write(
                file,
                "-----BEGIN %s-----\r\n%s\r\n-----END %1$s-----\r\n"
                        .formatted(label, Base64.getMimeEncoder().encodeToString(bytes))
                        .getBytes(UTF_8));
    }
}
