package org.shardproof.client.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPrivateKey;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import javax.net.ssl.SSLContext;
import org.shardproof.client.http.CertificateAuthorities;
import org.shardproof.client.http.Pem;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.TextFiles;

/** The folder {@code tls} of a home: what its user has given, and what is from the network's own authority. */
public record TlsFolder(Path home) {
    /** The authorities that the user trusts, if not the JDK's. */
    public Path trusted() {
        return HostConfig.trustedIn(home);
    }

    public Path givenCertificate() {
        return trusted().resolveSibling("server.pem");
    }

    public Path givenKey() {
        return trusted().resolveSibling("server.key");
    }

    /** The key for issued certificates. */
    public Path keyFile() {
        return trusted().resolveSibling("issued.key");
    }

    public Path authorityFile() {
        return trusted().resolveSibling("authority.pem");
    }

    public boolean hasGiven() {
        return Files.exists(givenCertificate());
    }

    /** The chain that the server shows. One that is given comes first. */
    public Path servedCertificate() {
        return hasGiven() ? givenCertificate() : issuedFile();
    }

    public PrivateKey servedKey() {
        return Pem.keyOf(servedCertificate(), hasGiven() ? givenKey() : keyFile());
    }

    /** Empty unless the home's network is its own authority. */
    public Optional<X509Certificate> authority() {
        return first(authorityFile());
    }

    /** The authority's, or empty. */
    public String fingerprint() {
        return authority()
                .map(root -> Certificates.fingerprint(root.getPublicKey()))
                .orElse("");
    }

    /** Empty if the server has none, or shows one that is given. */
    public Optional<X509Certificate> issued() {
        return hasGiven() ? Optional.empty() : first(issuedFile());
    }

    /** The key for issued certificates, which is made at the first call and never leaves the home. */
    public KeyPair keys() {
        if (!Files.exists(keyFile())) {
            byte[] secret = new byte[Hashes.BYTES];
            new SecureRandom().nextBytes(secret);
            write(keyFile(), Pem.text(Certificates.keysFrom(secret).getPrivate()));
        }
        return Certificates.keysOf(((ECPrivateKey) Pem.privateKey(keyFile(), "EC")).getS());
    }

    public void trust(X509Certificate root) {
        if (!fingerprint().equals(Certificates.fingerprint(root.getPublicKey()))) {
            write(authorityFile(), Pem.text(List.of(root)));
        }
    }

    public void forgetAuthority() {
        try {
            Files.deleteIfExists(authorityFile());
        } catch (IOException e) {
            throw ShardproofException.io("delete " + authorityFile(), e);
        }
    }

    /** Adds to the authorities that the user trusts. The file's own text stays. */
    public void addTrusted(List<X509Certificate> authorities) {
        boolean exists = Files.exists(trusted());
        List<X509Certificate> added = new ArrayList<>(authorities);
        added.removeAll(exists ? Pem.certificates(trusted()) : List.of());
        if (!added.isEmpty()) {
            write(trusted(), (exists ? TextFiles.read(trusted()) + "\n" : "") + Pem.text(added));
        }
    }

    /** Stores the server's certificate, followed by the authority's, which clients know only by its fingerprint. */
    public void keep(X509Certificate certificate, String host) {
        ShardproofException.require(
                Certificates.fingerprint(certificate.getPublicKey())
                                .equals(Certificates.fingerprint(keys().getPublic()))
                        && Certificates.hostOf(certificate).equals(host),
                ErrorCode.CORRUPT_DATA,
                "the certificate that was issued is not for this server's key and " + host);
        write(
                issuedFile(),
                Pem.text(List.of(certificate, Pem.certificates(authorityFile()).get(0))));
    }

    /** Whether the server has a certificate for that host from the home's authority, even if it has expired. */
    public boolean hasIssued(String host) {
        return Files.exists(keyFile())
                && issued().filter(own -> Certificates.hostOf(own).equals(host))
                        .flatMap(own -> authority().filter(root -> Certificates.isSigned(own, root.getPublicKey())))
                        .isPresent();
    }

    /** For a server of the ledger, which issues its own certificate. It does nothing until one is due. */
    public void issueOwn(Authority authority, String host, Instant now) {
        if (!fingerprint().equals(authority.fingerprint())) {
            trust(authority.certificate());
        }
        if (!hasIssued(host) || Certificates.isDue(issued().orElseThrow(), now)) {
            keep(authority.issue(keys().getPublic(), host, now), host);
        }
    }

    /** For connections to nodes, under the authorities with those fingerprints too. */
    public SSLContext trusting(Set<String> fingerprints, Predicate<X509Certificate> mayHaveExpired) {
        return NetworkTrust.context(fingerprints, () -> CertificateAuthorities.inFileOrJdk(trusted()), mayHaveExpired);
    }

    /** For a server's connections to nodes. */
    public SSLContext trustOfServer() {
        return authority().isEmpty()
                ? CertificateAuthorities.inFileOrJdk(trusted()).context()
                : trusting(Set.of(fingerprint()), expired -> false);
    }

    private Path issuedFile() {
        return trusted().resolveSibling("issued.pem");
    }

    private static Optional<X509Certificate> first(Path file) {
        return Files.exists(file) ? Optional.of(Pem.certificates(file).get(0)) : Optional.empty();
    }

    private static void write(Path file, String text) {
        try {
            DurableFiles.write(file, text.getBytes(UTF_8));
        } catch (IOException e) {
            throw ShardproofException.io("write " + file, e);
        }
    }
}
