package org.shardproof.host.invitation;

import java.net.URI;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.Handshake;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.core.ledger.invitation.SignedAuthority;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.invitation.InvitationService;
import org.shardproof.ledger.invitation.RenewalLimit;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** The part of an invitation that needs the operator's key, the authority's, or a connection to the invited machine. */
public final class Admissions {
    private static final Logger LOG = Logger.getLogger(Admissions.class.getName());
    private static final String ADVICE =
            "; check that --url names that machine, that --listen is 0.0.0.0, and that no firewall blocks the port";

    private final Path home;
    private final NodeContext context;
    private final TransactionScope<InvitationService> scope;
    private final RenewalLimit renewals;
    private final Function<URI, X509Certificate> shownAt;

    public Admissions(HostConfig config, Ledger ledger) {
        this(
                config.directory(),
                ledger,
                url -> Handshake.chainAt(
                                url,
                                transport -> new AddressCheckingTransport(
                                        transport,
                                        config.ledgerUrls(),
                                        config.settings().get(Setting.PRIVATE_ADDRESSES) > 0))
                        .get(0));
    }

    /** {@code shownAt} gives the certificate that the server at an address shows. */
    public Admissions(Path home, Ledger ledger, Function<URI, X509Certificate> shownAt) {
        this.home = home;
        this.context = ledger.context();
        this.scope = ledger.invitations();
        this.renewals = ledger.renewals();
        this.shownAt = shownAt;
    }

    public SignedAuthority signedAuthority() {
        TlsFolder tls = new TlsFolder(home);
        byte[] proof = tls.authority().isEmpty()
                ? new byte[0]
                : Authority.of(BackupKey.in(home))
                        .proveLedger(context.wallet().publicKey().hex(), URI.create(context.url()));
        return SignedAuthority.of(
                tls.fingerprint(),
                tls.authority().map(Certificates::encoded).orElse(new byte[0]),
                proof,
                context.wallet());
    }

    public Invitation fund(String secret, String wallet) {
        Wallet operator = operator();
        return scope.write(service -> service.fund(secret, wallet, operator));
    }

    /** A certificate is only for a key that the ledger has itself seen at the machine's address. */
    public Invitation.Issued claim(String secret, String wallet, Invitation.Machine machine) {
        byte[] certificate = {};
        if (scope.read(service -> service.mayClaim(secret, wallet, machine))
                && !machine.tlsKey().isEmpty()) {
            Authority authority = authority();
            scope.update(service -> service.countCheck(secret, wallet));
            URI url = URI.create(machine.url());
            X509Certificate shown = reach(machine.url(), () -> shownAt.apply(url));
            requireOwn(Certificates.fingerprint(shown.getPublicKey()).equals(machine.tlsKey()), machine.url());
            certificate = issue(authority, shown, url);
        }
        scope.update(service -> service.claim(secret, wallet, machine));
        return new Invitation.Issued(certificate);
    }

    /** Takes the next step towards nodes that are admitted and staked. The first is to reach them as any client would. */
    public Invitation admit(String secret, String wallet) {
        Wallet operator = operator();
        scope.read(service -> service.unreached(secret, wallet)).ifPresent(machine -> {
            scope.update(service -> service.countCheck(secret, wallet));
            HostInfo info = reach(
                    machine.url(),
                    new HostClient(machine.url(), context.clients().caller())::info);
            requireOwn(
                    info.nodes().stream()
                            .map(node -> new Invitation.Node(node.name(), node.id(), node.role()))
                            .toList()
                            .containsAll(machine.nodes()),
                    machine.url());
            scope.update(service -> service.reached(secret, wallet, machine, operator));
        });
        return scope.write(service -> service.advance(secret, wallet, operator));
    }

    /** Only for the key and the host of the certificate that the node's server shows, so a renewal gains no other name. */
    public Invitation.Issued renew(NodeId node) {
        Authority authority = authority();
        URI url = scope.read(service -> service.addressToRenew(node));
        renewals.count(node, context.clock().instant());
        // One answer for every failure, so that it tells nothing of what is at an address.
        X509Certificate shown = shownIfReached(url)
                .filter(own ->
                        authority.hasIssued(own) && Certificates.hostOf(own).equals(Certificates.hostOf(url)))
                .orElseThrow(
                        () -> new ShardproofException(
                                ErrorCode.INVALID_OPERATION,
                                "it finds no certificate for " + url.getHost() + " from this network at " + url + ADVICE
                                        + ". For a new host name, ask the operator for a token, and run 'shardproof join TOKEN'"));
        return new Invitation.Issued(issue(authority, shown, url));
    }

    private Optional<X509Certificate> shownIfReached(URI url) {
        try {
            return Optional.of(shownAt.apply(url));
        } catch (ShardproofException e) {
            LOG.info(() -> "cannot reach " + url + " to renew its certificate: " + e.getMessage());
            return Optional.empty();
        }
    }

    private byte[] issue(Authority authority, X509Certificate shown, URI url) {
        return Certificates.encoded(authority.issue(
                shown.getPublicKey(), Certificates.hostOf(url), context.clock().instant()));
    }

    private Authority authority() {
        Authority authority = Authority.of(BackupKey.in(home));
        ShardproofException.require(
                authority.fingerprint().equals(new TlsFolder(home).fingerprint()),
                ErrorCode.INVALID_OPERATION,
                "this network issues no certificates; put your own in tls/server.pem, and its key in tls/server.key");
        return authority;
    }

    private Wallet operator() {
        return WalletFile.read(home.resolve("operator.json"));
    }

    /** The failure is the caller's to mend, so it must not read as the ledger being away. */
    private static <T> T reach(String url, Supplier<T> asking) {
        try {
            return asking.get();
        } catch (ShardproofException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "it cannot reach " + url + " (" + e.getMessage() + ")" + ADVICE, e);
        }
    }

    private static void requireOwn(boolean condition, String url) {
        ShardproofException.require(
                condition,
                ErrorCode.INVALID_PARAMETERS,
                "another server answers at " + url + "; check that --url names the machine that is joining");
    }
}
