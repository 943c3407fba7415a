package org.shardproof.cli.home;

import java.nio.file.Files;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Set;
import javax.net.ssl.SSLContext;
import org.shardproof.client.http.CertificateAuthorities;
import org.shardproof.client.http.Pem;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.NetworkTrust;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;

/**
 * All that a stranger needs to reach a network and to know it, as a token or a ticket carries it.
 *
 * @param key the ledger's
 * @param authority the fingerprint of the network's own certificate authority, or empty
 * @param trusted the authorities that its users trust instead of the JDK's, in DER
 */
public record Contact(List<String> urls, String key, String authority, List<byte[]> trusted) {
    /** A longer file is a bundle of public authorities, and would not fit into a ticket. */
    private static final int TRUSTED_BYTES = 2000;

    public Contact {
        urls = urls.stream()
                .map(url -> HostConfig.ledgerUrl("the ledger's address", url))
                .toList();
        ShardproofException.require(!urls.isEmpty(), ErrorCode.INVALID_PARAMETERS, "the ledger needs an address");
    }

    /** A network that is its own authority passes on no other, since the home's may be for a database. */
    public static Contact of(Home home, LedgerLocation ledger) {
        String authority = home.tls().fingerprint();
        List<byte[]> trusted = authority.isEmpty() && ledger.url().startsWith("https:") && Files.exists(home.trusted())
                ? Pem.certificates(home.trusted()).stream()
                        .map(Certificates::encoded)
                        .toList()
                : List.of();
        boolean fits = trusted.stream().mapToInt(der -> der.length).sum() <= TRUSTED_BYTES;
        return new Contact(ledger.urls(), ledger.key(), authority, fits ? trusted : List.of());
    }

    public List<X509Certificate> certificates() {
        return trusted.stream().map(Certificates::parse).toList();
    }

    /** The home's own authorities count only if this names none. */
    public SSLContext trust(Home home) {
        return NetworkTrust.context(
                Set.of(authority),
                () -> trusted.isEmpty()
                        ? CertificateAuthorities.inFileOrJdk(home.trusted())
                        : new CertificateAuthorities(certificates()),
                expired -> false);
    }
}
