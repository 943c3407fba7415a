package org.shardproof.client.http;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * The certificate authorities that a server trusts. It must name them itself, because Payara replaces the JVM's default
 * ones with a store that trusts a key which ships in every Payara.
 */
public record CertificateAuthorities(List<X509Certificate> certificates) {
    /** Those in the file if it exists, and otherwise the JDK's. */
    public static CertificateAuthorities inFileOrJdk(Path file) {
        return new CertificateAuthorities(Files.exists(file) ? Pem.certificates(file) : ofJdk());
    }

    /** The JDK's, and those in the file if it exists. */
    public static CertificateAuthorities inFileAndJdk(Path file) {
        List<X509Certificate> own = Files.exists(file) ? Pem.certificates(file) : List.of();
        return new CertificateAuthorities(
                Stream.concat(own.stream(), ofJdk().stream()).toList());
    }

    /** It offers no certificate of its own. */
    public SSLContext context() {
        return contextOf(trustManager());
    }

    public static SSLContext contextOf(TrustManager trust) {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new TrustManager[] {trust}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has TLS", e);
        }
    }

    public X509ExtendedTrustManager trustManager() {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (X509Certificate certificate : certificates) {
                store.setCertificateEntry("authority-" + store.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            return (X509ExtendedTrustManager) trust.getTrustManagers()[0];
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("every JDK has TLS", e);
        }
    }

    /** From the file that the JDK reads when no system property names another. */
    private static List<X509Certificate> ofJdk() {
        Path local = Path.of(System.getProperty("java.home"), "lib", "security", "jssecacerts");
        Path file = Files.exists(local) ? local : local.resolveSibling("cacerts");
        List<X509Certificate> found = new ArrayList<>();
        if (!Files.exists(file)) {
            return found;
        }
        try {
            KeyStore store = KeyStore.getInstance(file.toFile(), (char[]) null);
            for (String alias : Collections.list(store.aliases())) {
                if (store.getCertificate(alias) instanceof X509Certificate certificate) {
                    found.add(certificate);
                }
            }
            return found;
        } catch (GeneralSecurityException | IOException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    "cannot read the JDK's authorities in " + file + ": " + e.getMessage(),
                    e);
        }
    }
}
