package org.shardproof.client;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.VolumeShares;
import org.shardproof.client.volume.format.Grant;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** An allocation's shares. A ticket names a path, so it opens whatever is stored there when it is used. */
public final class Sharing {
    /** The recipient that stands for every wallet that has the ticket. */
    public static final String ANYONE = "anyone";

    /** In a plain allocation, {@code path} is empty while nothing is stored there. {@code expires} is null for never. */
    public record Active(
            String path, String recipient, @Nullable Instant expires) {}

    private final AllocationAccess access;
    private final NodeClients clients;

    Sharing(AllocationAccess access) {
        this.access = access;
        this.clients = access.clients();
    }

    /** Returns the ticket with which the wallet of that id can read {@code remote}, for {@code life} or, if null, for ever. It holds the key to what it shares, so pass it on privately. */
    public String share(String remote, String recipient, @Nullable Duration life) {
        return share(remote, recipient, Duration.ZERO, life);
    }

    /** The ticket opens nothing until {@code delay} has passed. Its life counts from then. */
    public String share(String remote, String recipient, Duration delay, @Nullable Duration life) {
        String clientId = clientId(recipient);
        ShardproofException.require(
                !delay.isNegative() && (life == null || life.toSeconds() > 0),
                ErrorCode.INVALID_PARAMETERS,
                "a share starts now or later, and lasts at least a second");
        RemotePath path = RemotePath.parse(remote);
        try (ReadSession session = access.open()) {
            // The ledger's clock, since a ticket from a clock that is ahead would be refused.
            long now = clients.ledger().chain().account(clients.wallet().id()).time();
            long start = now + delay.toSeconds();
            long availableAfter = delay.isZero() ? 0 : start;
            long expiration = life == null ? 0 : start + life.toSeconds();
            if (!session.objects().allocation().isEncrypted()) {
                ObjectRecord shared = session.objects().read(tree -> tree.require(path.check()));
                return register(
                        AuthTicket.issue(access.id(), shared, clientId, expiration, now, clients.wallet()),
                        availableAfter);
            }
            VolumeShares shares = new VolumeShares(access.volume(session));
            Grant share = shares.add(path, clientId, life == null ? null : Instant.ofEpochSecond(expiration));
            AuthTicket ticket = AuthTicket.issueForAllObjects(
                    access.id(), VolumeShares.label(share), clientId, expiration, now, clients.wallet());
            // Only the part before the dot is ever shown to a node.
            return register(ticket, availableAfter) + "." + shares.secret(share);
        }
    }

    /** Ends every ticket for that path and recipient. In a volume, their keys open nothing that is stored from then on. */
    public void revoke(String remote, String recipient) {
        RemotePath path = RemotePath.parse(remote);
        String clientId = clientId(recipient);
        try (ReadSession session = access.open()) {
            if (!access.isVolume(session)) {
                revokeAtNodes(path, clientId);
                return;
            }
            VolumeShares shares = new VolumeShares(access.volume(session));
            List<Grant> ended = shares.list().stream()
                    .filter(share ->
                            share.path().equals(path) && share.recipient().equals(clientId))
                    .toList();
            ShardproofException.require(
                    !ended.isEmpty(), ErrorCode.NOT_FOUND, "there is no such share; 'shardproof shares' lists them");
            // Nodes first, which takes no write. One that they do not know is left from a call that was interrupted.
            ended.forEach(
                    share -> ShardproofException.ifFound(() -> revokeAtNodes(VolumeShares.label(share), clientId)));
            shares.remove(ended);
        }
    }

    public List<Active> list() {
        try (ReadSession session = access.open()) {
            Stream<Active> active = access.isVolume(session)
                    ? new VolumeShares(access.volume(session))
                            .list().stream().map(share -> active(share.path(), share.recipient(), share.expires()))
                    : clients.ledger().shares(access.id()).stream()
                            .map(entry -> active(
                                    entry.path(),
                                    entry.share().clientId(),
                                    entry.share().expiration() == 0
                                            ? null
                                            : Instant.ofEpochSecond(
                                                    entry.share().expiration())));
            return active.sorted(Comparator.comparing(share -> new RemotePath(share.path())))
                    .toList();
        }
    }

    private static Active active(RemotePath path, String clientId, @Nullable Instant expires) {
        return new Active(path.text(), clientId.isEmpty() ? ANYONE : clientId, expires);
    }

    private String register(AuthTicket ticket, long availableAfter) {
        clients.ledger().execute(new Input.AddShare(Share.of(ticket, availableAfter)));
        tellBlobbers(blobber -> blobber.share(ticket, availableAfter));
        return ticket.encoded();
    }

    private RemotePath revokeAtNodes(RemotePath path, String clientId) {
        Optional<String> onLedger = ShardproofException.ifFound(() ->
                clients.ledger().execute(new Input.RevokeShare(access.id(), path.lookupHash(access.id()), clientId)));
        // They may know of a share that a restored ledger does not.
        tellBlobbers(blobber -> blobber.revoke(path, clientId));
        ShardproofException.require(onLedger.isPresent(), ErrorCode.NOT_FOUND, "there is no such share");
        return path;
    }

    /** A blobber that misses this learns it from the ledger within seconds. */
    private <T> void tellBlobbers(Function<BlobberClient, T> call) {
        Allocation allocation = access.allocation();
        clients.parallel().each(allocation.blobberDetails(), slot -> call.apply(clients.blobber(allocation, slot)));
    }

    private static String clientId(String recipient) {
        String id = recipient.strip().toLowerCase(Locale.ROOT);
        ShardproofException.require(
                id.equals(ANYONE) || Hashes.isHash(id),
                ErrorCode.INVALID_PARAMETERS,
                "a recipient is a wallet's id, which is 64 hex digits, or '" + ANYONE + "'");
        return id.equals(ANYONE) ? "" : id;
    }
}
