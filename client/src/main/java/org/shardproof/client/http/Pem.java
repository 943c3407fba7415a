package org.shardproof.client.http;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.TextFiles;

/** Certificates and keys, as OpenSSL and Let's Encrypt write them. */
public final class Pem {
    private Pem() {}

    /** Empty if there is no such file. */
    public static Optional<SSLContext> trust(Path file) {
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (X509Certificate certificate : certificates(file)) {
                store.setCertificateEntry("authority-" + store.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return Optional.of(context);
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("every JDK has TLS", e);
        }
    }

    public static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> certificates = new ArrayList<>();
        try {
            for (byte[] block : blocks(file, "CERTIFICATE", "")) {
                certificates.add((X509Certificate)
                        CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(block)));
            }
        } catch (CertificateException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, file + " holds a damaged certificate", e);
        }
        return certificates;
    }

    public static PrivateKey privateKey(Path file, String algorithm) {
        byte[] block = blocks(
                        file, "PRIVATE KEY", "; convert a key of another form with 'openssl pkcs8 -topk8 -nocrypt'")
                .get(0);
        try {
            return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(block));
        } catch (GeneralSecurityException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS,
                    file + " is not an " + algorithm + " key, as the certificate needs",
                    e);
        }
    }

    private static List<byte[]> blocks(Path file, String label, String advice) {
        List<byte[]> blocks;
        try {
            blocks = Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END")
                    .matcher(TextFiles.read(file))
                    .results()
                    .map(found -> Base64.getMimeDecoder().decode(found.group(1)))
                    .toList();
        } catch (IllegalArgumentException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, file + " is damaged", e);
        }
        ShardproofException.require(
                !blocks.isEmpty(),
                ErrorCode.INVALID_PARAMETERS,
                file + " has no block that begins with BEGIN " + label + advice);
        return blocks;
    }
}
