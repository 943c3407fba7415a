package org.shardproof.client.tls;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.KeyPair;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.core.hash.Hashes;

/** A network's own certificate authority. Its key follows from the ledger's phrase, so it is stored nowhere. */
public final class Authority {
    public static final Duration LIFE = Duration.ofDays(90);

    static final String NAME = "Shardproof authority";

    /** RFC 5280's date for a certificate that has no end. */
    private static final Instant NO_END = Instant.parse("9999-12-31T23:59:59Z");

    private final KeyPair keys;

    private Authority(KeyPair keys) {
        this.keys = keys;
    }

    public static Authority of(BackupKey phrase) {
        return new Authority(Certificates.keysFrom(phrase.wallet().secretFor("shardproof-authority-1")));
    }

    /** The authority's certificate in a chain that claims to be from some network's own. Nothing is checked. */
    public static Optional<X509Certificate> claimedBy(List<X509Certificate> chain) {
        return chain.stream()
                .skip(1)
                .filter(root -> chain.size() == 2
                        && root.getSubjectX500Principal().getName().startsWith("CN=" + NAME))
                .findFirst();
    }

    /** That of its key, which outlasts every certificate. */
    public String fingerprint() {
        return Certificates.fingerprint(keys.getPublic());
    }

    public X509Certificate certificate() {
        return Certificates.sign(keys, keys.getPublic(), null, Instant.EPOCH, NO_END);
    }

    /** A server's certificate, which is for that host alone. */
    public X509Certificate issue(PublicKey server, String host, Instant now) {
        return Certificates.sign(keys, server, host, now.minus(Certificates.BACKDATED), now.plus(LIFE));
    }

    /** Says that the host runs the ledger with that key. A partner's certificate is from the same authority, and cannot say so. */
    public byte[] proveLedger(String ledgerKey, URI url) {
        return Certificates.signature(keys.getPrivate(), ledgerAt(ledgerKey, url));
    }

    public static boolean provesLedger(X509Certificate root, byte[] proof, String ledgerKey, URI url) {
        return Certificates.isSigned(ledgerAt(ledgerKey, url), proof, root.getPublicKey());
    }

    private static byte[] ledgerAt(String ledgerKey, URI url) {
        return Hashes.join("shardproof-ledger-at-1", ledgerKey, Certificates.hostOf(url))
                .getBytes(StandardCharsets.UTF_8);
    }

    /** Whether or not it has expired. */
    public boolean hasIssued(X509Certificate certificate) {
        return Certificates.isSigned(certificate, keys.getPublic());
    }
}
