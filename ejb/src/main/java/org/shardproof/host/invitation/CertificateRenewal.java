package org.shardproof.host.invitation;

import java.net.URI;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.Pem;
import org.shardproof.client.node.InvitationClient;
import org.shardproof.client.tls.Authority;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.NodeContext;

/** Renews the certificate that the network's authority has issued to this server, and has the listener show it. */
public final class CertificateRenewal {
    public static final Duration PERIOD = Duration.ofSeconds(10);

    private final HostConfig config;
    private final TlsFolder tls;
    private final List<NodeContext> nodes;
    private final Clock clock;
    private @Nullable X509Certificate shown;

    public CertificateRenewal(HostConfig config, List<NodeContext> nodes, Clock clock) {
        this.config = config;
        this.tls = new TlsFolder(config.directory());
        this.nodes = nodes;
        this.clock = clock;
    }

    public synchronized void step() {
        // The listener may have started from an earlier copy.
        show();
        if (tls.issued().filter(own -> Certificates.isDue(own, clock.instant())).isEmpty()) {
            return;
        }
        String host = Certificates.hostOf(URI.create(config.url()));
        if (config.nodes().containsValue(Role.LEDGER)) {
            tls.issueOwn(Authority.of(BackupKey.in(config.directory())), host, clock.instant());
        } else {
            tls.keep(fromLedger(), host);
        }
        show();
    }

    /** Any node that is admitted will do. */
    private X509Certificate fromLedger() {
        ShardproofException refusal = new ShardproofException(ErrorCode.NOT_ADMITTED, "this server has no node");
        for (NodeContext node : nodes) {
            try {
                return Certificates.parse(
                        InvitationClient.of(node.ledger()).renewCertificate().certificate());
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.NOT_ADMITTED) {
                    throw e;
                }
                refusal = e;
            }
        }
        throw refusal;
    }

    private void show() {
        tls.issued().filter(own -> !own.equals(shown)).ifPresent(own -> {
            PayaraListener.show(Certificates.keyManagers(tls.servedKey(), Pem.certificates(tls.servedCertificate())));
            shown = own;
        });
    }
}
