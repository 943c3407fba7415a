package org.shardproof.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A key, with a certificate that signs itself and is for 127.0.0.1 alone. */
public record SelfSigned(KeyStore keys) {
    private static final String ALIAS = "a";
    private static final String PASSWORD = "secret";

    public static SelfSigned create() throws IOException, GeneralSecurityException {
        Path folder = Files.createTempDirectory("shardproof-keys");
        Path file = folder.resolve("keys.p12");
        ProcessBuilder keytool = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-keystore", file.toString());
        keytool.command().addAll(List.of("-genkeypair", "-alias", ALIAS, "-keyalg", "EC", "-storepass", PASSWORD));
        keytool.command().addAll(List.of("-dname", "CN=test", "-ext", "SAN=ip:127.0.0.1"));
        try {
            if (keytool.start().onExit().join().exitValue() != 0) {
                throw new IOException("keytool failed");
            }
            return new SelfSigned(KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray()));
        } finally {
            Files.deleteIfExists(file);
            Files.delete(folder);
        }
    }

    public byte[] certificateDer() throws GeneralSecurityException {
        return keys.getCertificate(ALIAS).getEncoded();
    }

    public byte[] keyDer() throws GeneralSecurityException {
        return keys.getKey(ALIAS, PASSWORD.toCharArray()).getEncoded();
    }

    public String certificatePem() throws GeneralSecurityException {
        return pem("CERTIFICATE", certificateDer());
    }

    public String keyPem() throws GeneralSecurityException {
        return pem("PRIVATE KEY", keyDer());
    }

    /** For a server that shows this certificate. */
    public SSLContext serverContext() throws GeneralSecurityException {
        KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        managers.init(keys, PASSWORD.toCharArray());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(managers.getKeyManagers(), null, null);
        return context;
    }

    private static String pem(String label, byte[] bytes) {
        return "-----BEGIN %s-----\r\n%s\r\n-----END %1$s-----\r\n"
                .formatted(label, Base64.getMimeEncoder().encodeToString(bytes));
    }
}
