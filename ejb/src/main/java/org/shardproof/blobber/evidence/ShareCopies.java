package org.shardproof.blobber.evidence;

import java.time.Duration;
import java.util.Optional;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.share.ShareRepository;

/** Keeps the ledger's signed copy of each share and revocation, for a ledger that is restored from a backup or replaced. */
public final class ShareCopies {
    /** The owner has a blobber fetch each change at once, so this is only for one that was out of reach. */
    private static final Duration FETCHED_FOR = Duration.ofHours(1);

    private final NodeContext node;
    private final TransactionScope<ShareRepository> shares;
    private final ExpiringCache<AllocationId, Boolean> fetched;

    public ShareCopies(NodeContext node, TransactionScope<ShareRepository> shares) {
        this.node = node;
        this.shares = shares;
        this.fetched = new ExpiringCache<>(node.clock(), FETCHED_FOR);
    }

    public void fetchIfDue(AllocationId allocationId) {
        fetched.get(allocationId, () -> {
            fetch(allocationId, Hash.NONE);
            return Optional.of(true);
        });
    }

    /** Those of one path or, with an empty hash, of all. */
    public void fetch(AllocationId allocationId, Hash pathHash) {
        Optional<String> after = Optional.of("");
        while (after.isPresent()) {
            Replies.SharePage page = node.ledger().signedShares(allocationId, pathHash, after.get());
            if (!page.shares().isEmpty()) {
                shares.update(stored -> page.shares().forEach(stored::merge));
            }
            after = page.next();
        }
    }

    public Replies.SharePage page(AllocationId allocationId, String after) {
        return new Replies.SharePage(shares.read(stored -> stored.page(allocationId, Hash.NONE, after)));
    }
}
