package org.shardproof.client;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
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

    /** {@code path} is empty while nothing is stored there, and {@code expires} is null for never. */
    public record Active(
            String path, String recipient, @Nullable Instant expires) {}

    private final AllocationAccess access;
    private final NodeClients clients;

    Sharing(AllocationAccess access, NodeClients clients) {
        this.access = access;
        this.clients = clients;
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
        ObjectRecord shared = access.read(verifiedTree -> verifiedTree.require(path));
        // The ledger's clock, since a ticket from a clock that is ahead would be refused.
        long now = clients.ledger().chain().account(clients.wallet().id()).time();
        long start = now + delay.toSeconds();
        long availableAfter = delay.isZero() ? 0 : start;
        AuthTicket ticket = AuthTicket.issue(
                access.id(), shared, clientId, life == null ? 0 : start + life.toSeconds(), now, clients.wallet());
        clients.ledger().execute(new Input.AddShare(Share.of(ticket, availableAfter)));
        tellBlobbers(blobber -> blobber.share(ticket, availableAfter));
        // Only the part before the dot is ever shown to a node.
        return ticket.encoded()
                + (access.allocation().isEncrypted() ? "." + access.keyring().export(path) : "");
    }

    /** Ends every ticket for that path and recipient. */
    public void revoke(String remote, String recipient) {
        RemotePath path = RemotePath.parse(remote);
        String clientId = clientId(recipient);
        clients.ledger().execute(new Input.RevokeShare(access.id(), path.lookupHash(access.id()), clientId));
        tellBlobbers(blobber -> blobber.revoke(path, clientId));
    }

    public List<Active> list() {
        return clients.ledger().shares(access.id()).stream()
                .map(entry -> new Active(
                        entry.path().text(),
                        entry.share().clientId().isEmpty()
                                ? ANYONE
                                : entry.share().clientId(),
                        entry.share().expiration() == 0
                                ? null
                                : Instant.ofEpochSecond(entry.share().expiration())))
                .sorted(Comparator.comparing(share -> new RemotePath(share.path())))
                .toList();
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
