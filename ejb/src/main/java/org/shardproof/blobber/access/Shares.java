package org.shardproof.blobber.access;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.blobber.evidence.ShareCopies;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.share.ShareRepository;

/** The tickets that the owner has registered here or, for a recorded allocation, on the ledger. */
public final class Shares {
    private static final Duration SHARES_CACHED_FOR = Duration.ofSeconds(5);

    private static final int PRESENTERS_REMEMBERED = 10_000;

    /** Without an expiry the cache would fill up, and then favour wallets that read long ago over a new one. */
    private static final Duration PRESENTERS_REMEMBERED_FOR = Duration.ofDays(1);

    private record Presenter(AllocationId allocationId, String clientId) {}

    /** On Züs clients' allocations, the hash of the latest ticket for anyone that each wallet has shown here. */
    private final Cache<Presenter, Hash> presented = Caffeine.newBuilder()
            .maximumSize(PRESENTERS_REMEMBERED)
            .expireAfterAccess(PRESENTERS_REMEMBERED_FOR)
            .executor(Runnable::run)
            .build();

    private final NodeContext node;
    private final TransactionScope<ShareRepository> shares;
    private final ShareCopies copies;
    private final ExpiringCache<String, Share> onLedger;

    public Shares(NodeContext node, TransactionScope<ShareRepository> shares, ShareCopies copies) {
        this.node = node;
        this.shares = shares;
        this.copies = copies;
        this.onLedger = new ExpiringCache<>(node.clock(), SHARES_CACHED_FOR);
    }

    public BlobberReplies.Shared register(SlotTerms terms, AuthTicket ticket, long availableAfter) {
        AuthTicket.expect(
                ticket.reEncryptionKey().isEmpty(),
                "a private share of an encrypted file needs proxy re-encryption, which is not supported");
        ticket.checkIssued(terms.owner(), terms.allocationId(), now());
        shares.update(stored -> stored.register(Share.of(ticket, availableAfter)));
        followLedger(terms, ticket.filePathHash());
        return new BlobberReplies.Shared("the share is registered");
    }

    /** An empty {@code clientId} revokes the tickets that are open to any wallet. */
    public BlobberReplies.Revoked revoke(SlotTerms terms, Hash lookupHash, String clientId) {
        boolean found = shares.write(stored -> stored.revoke(terms.allocationId(), lookupHash, clientId));
        followLedger(terms, lookupHash);
        return found
                ? new BlobberReplies.Revoked(204, "the share is revoked")
                : new BlobberReplies.Revoked(404, "there is no such share");
    }

    private void followLedger(SlotTerms terms, Hash pathHash) {
        onLedger.forgetAll();
        if (terms.signedRequests()) {
            copies.fetch(terms.allocationId(), pathHash);
        }
    }

    /** The ledger is asked too, because this blobber may have been away, or not in its slot, when the owner called. */
    void checkAdmits(AccessControl.Sender sender, AuthTicket ticket) {
        SlotTerms terms = sender.terms();
        AllocationId allocationId = terms.allocationId();
        // A ticket from before a recode names another allocation. What counts is its registration with this one.
        ticket.checkAdmits(
                sender.id(), terms.owner(), terms.signedRequests() ? ticket.allocationId() : allocationId, now());
        Hash ticketHash = ticket.digest();
        // A copy of the ledger's share opens nothing by itself, since the blobber may have missed its revocation.
        Optional<Share> here = shares.read(stored -> stored.find(allocationId, ticketHash))
                .filter(share -> share.revoked() || share.signature().isEmpty());
        Optional<Share> there = terms.signedRequests()
                ? onLedger.get(
                        Share.key(allocationId, ticketHash), () -> node.ledger().shareOf(allocationId, ticket))
                : Optional.empty();
        Share.checkInForce(Stream.concat(here.stream(), there.stream()).toList(), now());
        if (!terms.signedRequests() && ticket.clientId().isEmpty()) {
            presented.put(new Presenter(allocationId, sender.id()), ticketHash);
        }
    }

    /** A share for anyone counts only once the sender has shown its ticket, or the answer would tell strangers that it exists. */
    boolean hasShareFor(AccessControl.Sender sender) {
        Hash shown = presented.getIfPresent(new Presenter(sender.terms().allocationId(), sender.id()));
        return shares.read(stored -> stored.inForce(sender.terms().allocationId(), now())).stream()
                .anyMatch(share ->
                        share.ticketHash().equals(shown) || share.clientId().equals(sender.id()));
    }

    private long now() {
        return node.clock().instant().getEpochSecond();
    }
}
