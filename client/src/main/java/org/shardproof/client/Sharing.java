package org.shardproof.client;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.VolumeShares;
import org.shardproof.client.volume.format.Grant;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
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
                return registerAnew(
                        date -> AuthTicket.issue(access.id(), shared, clientId, expiration, date, clients.wallet()),
                        now,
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
        try (ReadSession session = access.openToRead()) {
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

    /** Within a second, one share gives one ticket, which may have been revoked already. */
    private String registerAnew(LongFunction<AuthTicket> ticketDated, long now, long availableAfter) {
        try {
            return register(ticketDated.apply(now), availableAfter);
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.CONFLICT) {
                throw e;
            }
            Parallel.pause(Duration.ofSeconds(1));
            return register(ticketDated.apply(now + 1), availableAfter);
        }
    }

    private String register(AuthTicket ticket, long availableAfter) {
        clients.ledger().execute(new Input.AddShare(Share.of(ticket, availableAfter)));
        tellBlobbers(access.allocation(), blobber -> blobber.share(ticket, availableAfter));
        return ticket.encoded();
    }

    private RemotePath revokeAtNodes(RemotePath path, String clientId) {
        // Asking has a restored ledger take back the shares that it has lost, so that they end too.
        Optional<ShardproofException> doubt = Optional.empty();
        try {
            clients.ledger().shares(access.id());
        } catch (ShardproofException e) {
            doubt = Optional.of(e);
        }
        Optional<String> onLedger = ShardproofException.ifFound(() ->
                clients.ledger().execute(new Input.RevokeShare(access.id(), path.lookupHash(access.id()), clientId)));
        Allocation allocation = access.allocation();
        long told = tellBlobbers(allocation, blobber -> blobber.revoke(path, clientId));
        if (doubt.isPresent()) {
            throw doubt.get();
        }
        ShardproofException.require(onLedger.isPresent(), ErrorCode.NOT_FOUND, "there is no such share");
        ShardproofException.require(
                told >= allocation.writeQuorum(),
                ErrorCode.UNAVAILABLE,
                "the share is revoked, but only " + told + " blobbers know, and it takes " + allocation.writeQuorum()
                        + " for that to outlast a restore of the ledger; the others learn of it when they are back");
        return path;
    }

    /** Returns how many have heard, without a primary. One that misses this asks the ledger whenever it is shown a ticket. */
    private <T> long tellBlobbers(Allocation allocation, Function<BlobberClient, T> call) {
        return clients
                .parallel()
                .each(allocation.blobberDetails(), slot -> call.apply(clients.blobber(allocation, slot)))
                .values()
                .keySet()
                .stream()
                .filter(slot -> slot.slot() != Layout.PRIMARY)
                .count();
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
