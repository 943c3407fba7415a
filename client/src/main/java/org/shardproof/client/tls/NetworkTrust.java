package org.shardproof.client.tls;

import java.net.Socket;
import java.security.InvalidAlgorithmParameterException;
import java.security.NoSuchAlgorithmException;
import java.security.cert.CertificateException;
import java.security.cert.PKIXBuilderParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.net.ssl.CertPathTrustManagerParameters;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.shardproof.client.http.CertificateAuthorities;

/**
 * Trusts a network's own authority, known by its fingerprint, beside the usual ones. It is only for connections to that
 * network's nodes. The JDK checks each chain and its host name.
 */
public final class NetworkTrust extends X509ExtendedTrustManager {
    private final Set<String> fingerprints;
    private final Supplier<CertificateAuthorities> others;
    private final Predicate<X509Certificate> mayHaveExpired;

    private NetworkTrust(
            Set<String> fingerprints,
            Supplier<CertificateAuthorities> others,
            Predicate<X509Certificate> mayHaveExpired) {
        this.fingerprints = fingerprints;
        this.others = others;
        this.mayHaveExpired = mayHaveExpired;
    }

    /** {@code mayHaveExpired} is asked about a certificate that the network's authority has issued, once it has ended. */
    public static SSLContext context(
            Set<String> fingerprints,
            Supplier<CertificateAuthorities> others,
            Predicate<X509Certificate> mayHaveExpired) {
        return CertificateAuthorities.contextOf(new NetworkTrust(fingerprints, others, mayHaveExpired));
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket) throws CertificateException {
        checkerOf(chain).checkServerTrusted(chain, type, socket);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine) throws CertificateException {
        checkerOf(chain).checkServerTrusted(chain, type, engine);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
        checkerOf(chain).checkServerTrusted(chain, type);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket) throws CertificateException {
        checkClientTrusted(chain, type);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine) throws CertificateException {
        checkClientTrusted(chain, type);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
        throw new CertificateException("clients have no certificates");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }

    private X509ExtendedTrustManager checkerOf(X509Certificate[] chain) throws CertificateException {
        Optional<X509Certificate> root = Authority.claimedBy(List.of(chain))
                .filter(claimed -> fingerprints.contains(Certificates.fingerprint(claimed.getPublicKey())));
        if (root.isEmpty()) {
            return others.get().trustManager();
        }
        try {
            PKIXBuilderParameters rules = new PKIXBuilderParameters(Set.of(new TrustAnchor(root.get(), null)), null);
            rules.setRevocationEnabled(false);
            Instant end = chain[0].getNotAfter().toInstant();
            if (Instant.now().isAfter(end)) {
                if (!mayHaveExpired.test(chain[0])) {
                    throw new CertificateException("its certificate expired at " + end);
                }
                rules.setDate(chain[0].getNotAfter());
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
            factory.init(new CertPathTrustManagerParameters(rules));
            return (X509ExtendedTrustManager) factory.getTrustManagers()[0];
        } catch (InvalidAlgorithmParameterException | NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has PKIX", e);
        }
    }
}
