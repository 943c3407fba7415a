package org.shardproof.cli.invitation;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.payara.DomainSetup;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.InvitationClient;
import org.shardproof.client.tls.Certificates;
import org.shardproof.client.tls.Handshake;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.invitation.Invitation;

/** A machine's use of a token. Each step can be repeated from the same home. */
public record Joining(Token token, Consumer<String> progress) {
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final Duration TIMEOUT = Duration.ofMinutes(5);

    /** Before the server starts, so that a wrong address or a closed port costs neither a start nor the token. */
    public void claim(Entrance entrance, NetworkSettings settings, boolean serverRuns) {
        Home home = entrance.home();
        boolean wantsCertificate = settings.needsIssuedCertificate(home);
        if (!wantsCertificate || token.contact().authority().isEmpty()) {
            DomainSetup.listenerOf(home, settings);
        }
        home.requireUsableByServer();
        home.create();
        InvitationClient ledger = InvitationClient.of(
                entrance.as(WalletFile.readOrCreate(home.operatorWallet())).ledger());
        List<Invitation.Node> nodes = Stream.concat(
                        settings.blobberNames().stream().map(name -> node(home, name, Role.BLOBBER)),
                        settings.validatorNames().stream().map(name -> node(home, name, Role.VALIDATOR)))
                .toList();
        String key =
                wantsCertificate ? Certificates.fingerprint(home.tls().keys().getPublic()) : "";
        Invitation.Machine machine = new Invitation.Machine(settings.url().toString(), nodes, key);
        Supplier<Invitation.Issued> asking = () -> ledger.claim(token.secret(), machine);
        byte[] certificate =
                (wantsCertificate ? whileShowingKey(home, settings, serverRuns, asking) : asking.get()).certificate();
        entrance.keep();
        if (certificate.length > 0) {
            home.tls().keep(Certificates.parse(certificate), settings.host());
        }
    }

    /** Once the server runs. */
    public void finish(NetworkClient client) {
        progress.accept("Waiting for the ledger to admit and stake the nodes");
        InvitationClient ledger = InvitationClient.of(client.operatorClients().ledger());
        client.await("the nodes to register, which 'shardproof doctor' would explain", TIMEOUT, () -> {
            Invitation invitation = ledger.admit(token.secret());
            if (invitation.state() == Invitation.State.USED) {
                return Optional.of(invitation);
            }
            Parallel.pause(POLL);
            return Optional.empty();
        });
    }

    private Invitation.Issued whileShowingKey(
            Home home, NetworkSettings settings, boolean serverRuns, Supplier<Invitation.Issued> asking) {
        progress.accept("Asking the ledger to reach this machine at " + settings.url());
        InetSocketAddress address = new InetSocketAddress(settings.address().bindAddress(), settings.port());
        try (Closeable unused = Handshake.show(home.tls().keys(), address)) {
            return asking.get();
        } catch (IOException e) {
            ShardproofException.require(
                    serverRuns,
                    ErrorCode.INVALID_PARAMETERS,
                    "cannot listen on " + address.getHostString() + ", port " + settings.port() + ": " + e.getMessage()
                            + "; choose another --listen or --port");
            // The home's server has the port, and shows the same key.
            return asking.get();
        }
    }

    private static Invitation.Node node(Home home, String name, Role role) {
        return new Invitation.Node(
                name, new NodeId(WalletFile.readOrCreate(home.nodeWallet(name)).id()), role);
    }
}
