package org.shardproof.cli.invitation;

import java.net.URI;
import java.nio.file.Files;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Contact;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Pem;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.ChainClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.evidence.Discovery;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.Handshake;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;
import org.shardproof.core.crypto.PublicKey;

/**
 * What a command trusts while it ties a home to a network. A server may show an authority that the home does not know. Until
 * {@link #confirm} has passed, connections under that one carry nothing but unsigned requests for what is public.
 */
public final class FirstContact {
    private final Home home;
    private final @Nullable Contact token;

    /** The authority in the server's chain. */
    private final @Nullable X509Certificate issuer;

    /** The same, if it has yet to be confirmed. */
    private final @Nullable X509Certificate shown;

    private @Nullable X509Certificate toKeep;
    private boolean confirmed;

    private FirstContact(Home home, @Nullable Contact token, @Nullable X509Certificate issuer) {
        this.home = home;
        this.token = token;
        this.issuer = issuer;
        boolean known = token == null
                && issuer != null
                && fingerprint(issuer).equals(home.tls().fingerprint());
        this.shown = known ? null : issuer;
        this.toKeep = shown;
        this.confirmed = shown == null;
    }

    /** The token says what to trust. {@code url} is the one of its addresses that is used. */
    public static FirstContact with(Home home, Contact token, String url) {
        if (token.authority().isEmpty() || !url.startsWith("https:")) {
            return new FirstContact(home, token, null);
        }
        Optional<X509Certificate> root =
                Authority.claimedBy(Handshake.chainAt(URI.create(url), UnaryOperator.identity()));
        ShardproofException.require(
                root.stream().allMatch(claimed -> fingerprint(claimed).equals(token.authority())),
                ErrorCode.INVALID_SIGNATURE,
                "the server at " + url + " is not of the network that the token is for; nothing was sent to it");
        return new FirstContact(home, token, root.orElse(null));
    }

    /** An address that does not answer is left for the first request to report. */
    public static FirstContact at(Home home, String typedUrl) {
        Optional<X509Certificate> root;
        try {
            URI url = Urls.withoutUser(Urls.parse("the address", typedUrl.strip()));
            root = Authority.claimedBy(Handshake.chainAt(url, UnaryOperator.identity()));
        } catch (ShardproofException e) {
            root = Optional.empty();
        }
        return new FirstContact(home, null, root.orElse(null));
    }

    /** {@code withoutLedger} accepts the certificates that have expired since the ledger was lost. */
    public Transport transport(boolean withoutLedger) {
        String authority = shown == null ? home.tls().fingerprint() : fingerprint(shown);
        if (token != null && !token.trusted().isEmpty()) {
            return new HttpTransport(token.trust(home));
        }
        return authority.isEmpty()
                ? home.transport()
                : new HttpTransport(home.tls().trusting(Set.of(authority), expired -> withoutLedger));
    }

    /**
     * Fails unless somebody whom the user believes has signed for the authority: a ledger whose key was given or is the home's,
     * one of the {@code owners}, or a ledger that such an owner has signed for.
     *
     * @param clients for a throwaway wallet, at the addresses that the server gives for its ledger
     */
    public void confirm(
            NodeClients clients, String givenKey, Supplier<List<String>> owners, Supplier<List<String>> blobbers) {
        if (shown == null || confirmed) {
            return;
        }
        String authority = fingerprint(shown);
        Stream<String> keys =
                Stream.concat(Stream.of(givenKey), LedgerLocation.read(home).map(LedgerLocation::key).stream());
        confirmed = isInTrustedFile(authority)
                || keys.anyMatch(key -> hasSigned(key, authority, clients))
                || owners.get().stream()
                        .flatMap(owner -> Discovery.from(blobbers.get(), owner, clients).stream())
                        .anyMatch(evidence -> evidence.endorsedAuthority().equals(authority)
                                || (evidence.isEndorsed() && hasSigned(evidence.ledgerKey(), authority, clients)));
        ShardproofException.require(
                confirmed,
                ErrorCode.INVALID_SIGNATURE,
                "that server's certificate is from its network's own authority, for which neither a wallet nor a ledger's key that you"
                        + " gave has signed; check the address and the phrase, or get a token or the --ledger-key from the operator");
    }

    /** Whether the server's certificate is from a network's own authority, which then says where its ledger is. */
    public boolean showsAuthority() {
        return issuer != null;
    }

    /** Whether the server's authority is confirmed, and has signed that the ledger with that key is at that address. */
    public boolean signsFor(String key, String url, ChainClient ledger) {
        return issuer != null
                && confirmed
                && Authority.provesLedger(issuer, ledger.signedAuthority().proof(), key, URI.create(url));
    }

    /** Every partner has a certificate from the same authority, so the connection alone does not show that this is the ledger. */
    void requireLedger(LedgerLocation ledger, ChainClient chain) {
        ShardproofException.require(
                issuer == null || signsFor(ledger.key(), ledger.url(), chain),
                ErrorCode.INVALID_SIGNATURE,
                "the server at " + ledger.url()
                        + " poses as the ledger, but the network's authority has not signed for that;"
                        + " give the ledger's address or another partner's, and tell the operator");
    }

    /** A ledger that shows a certificate of its own may still issue those of the other servers. */
    void learnFrom(ChainClient ledger) {
        if (shown == null && !ledger.authority().isEmpty()) {
            X509Certificate root = Certificates.parse(ledger.signedAuthority().certificate());
            ShardproofException.require(
                    fingerprint(root).equals(ledger.authority()),
                    ErrorCode.INVALID_SIGNATURE,
                    "the authority's certificate is not the one that the ledger has signed for");
            toKeep = root;
        }
    }

    /** From now on the home trusts the same, and has that ledger. A former ledger's authority ends with it. */
    public void keep(LedgerLocation ledger) {
        if (!confirmed) {
            throw new IllegalStateException("the authority has not been confirmed");
        }
        home.create();
        if (toKeep != null) {
            home.tls().trust(toKeep);
        } else if (issuer == null
                && LedgerLocation.read(home)
                        .filter(former -> !former.key().equals(ledger.key()))
                        .isPresent()) {
            home.tls().forgetAuthority();
        }
        if (token != null && !token.trusted().isEmpty()) {
            home.tls().addTrusted(token.certificates());
        }
        ledger.write(home);
    }

    private boolean isInTrustedFile(String authority) {
        return Files.exists(home.trusted())
                && Pem.certificates(home.trusted()).stream()
                        .anyMatch(known -> fingerprint(known).equals(authority));
    }

    private static boolean hasSigned(String key, String authority, NodeClients clients) {
        try {
            return PublicKey.parse(key)
                    .map(ledger -> NodeClients.of(
                            clients.caller(),
                            clients.parallel(),
                            clients.ledger().urls(),
                            ledger))
                    .filter(named -> named.ledger().chain().authority().equals(authority))
                    .isPresent();
        } catch (ShardproofException e) {
            return false;
        }
    }

    private static String fingerprint(X509Certificate certificate) {
        return Certificates.fingerprint(certificate.getPublicKey());
    }
}
