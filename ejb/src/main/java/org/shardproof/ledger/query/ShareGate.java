package org.shardproof.ledger.query;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.objects.evidence.LedgerInquiry;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/**
 * Keeps the ledger from answering for an allocation's shares until it has asked the blobbers what it has lost. It asks after
 * every start, since a database that was put back with other tools does not know that it was. Safe for many threads.
 */
public final class ShareGate {
    /** How long a request waits for the blobbers, who are asked in the background. */
    private static final Duration PATIENCE = Duration.ofSeconds(4);

    private final NodeContext node;
    private final TransactionScope<Services> scope;
    private final long started;
    private final Set<AllocationId> current = ConcurrentHashMap.newKeySet();

    /** Each ends with why the blobbers' answers are not enough, or with an empty text. */
    private final Map<AllocationId, CompletableFuture<String>> asking = new ConcurrentHashMap<>();

    public ShareGate(NodeContext node, TransactionScope<Services> scope, long started) {
        this.node = node;
        this.scope = scope;
        this.started = started;
    }

    /** Afterwards the ledger has every acknowledged revocation, and knows if it lacks a version. */
    public void pass(AllocationId id) {
        String doubt = doubt(id);
        ShardproofException.require(
                doubt.isEmpty(),
                ErrorCode.UNAVAILABLE,
                "the ledger has restarted, and cannot be sure of the allocation's shares until more of its blobbers answer: "
                        + doubt);
    }

    /** Only a ticket that the owner has signed may keep a thread waiting. */
    public void pass(AllocationId id, AuthTicket ticket, String holderId) {
        if (!current.contains(id)) {
            scope.read(services -> services.recordAccess().checkTicket(id, ticket, holderId));
            pass(id);
        }
    }

    /**
     * Before a blobber copies the shares. They are asked about while their blobbers are likely to be there, and a replacement
     * is to get what those that are left know. No repair waits for a quorum.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void prepareCopy(Allocation allocation, NodeId blobberId, boolean hasShares) {
        if (allocation.repairBy(blobberId).isPresent()) {
            doubt(allocation.id());
        } else if (hasShares && !current.contains(allocation.id())) {
            inquiry(allocation.id());
        }
    }

    private String doubt(AllocationId id) {
        try {
            return current.contains(id) ? "" : Parallel.await(inquiry(id), PATIENCE, "the blobbers");
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.TIMED_OUT) {
                throw e;
            }
            return e.getMessage();
        }
    }

    /** Requests that come at the same time share one. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private CompletableFuture<String> inquiry(AllocationId id) {
        CompletableFuture<String> own = new CompletableFuture<>();
        CompletableFuture<String> running = asking.putIfAbsent(id, own);
        if (running != null) {
            return running;
        }
        node.clients().parallel().startOrRun(() -> ask(id)).whenComplete((doubt, failure) -> {
            asking.remove(id);
            if (failure == null) {
                own.complete(doubt);
            } else {
                own.completeExceptionally(failure);
            }
        });
        return own;
    }

    private String ask(AllocationId id) {
        Allocation allocation = scope.read(services -> services.allocationViews()
                .of(services.repositories().allocations().require(id), services.height()));
        if (!allocation.isRecorded() || allocation.finalized() || allocation.madeSince(started)) {
            current.add(id);
            return "";
        }
        Set<String> keys =
                scope.read(services -> services.adoption().trustedKeys().keySet());
        LedgerInquiry inquiry = LedgerInquiry.of(allocation, node.clients(), blobber -> takeShares(id, blobber, keys));
        Optional<RecordedVersion> later = inquiry.latest()
                .filter(shown ->
                        shown.version().position().isAfter(allocation.version().position()));
        if (later.isPresent()) {
            // It is asked again, since a commit that is yet to come back may delete shares.
            scope.update(services -> services.restoration().awaitVersion(later.get()));
        } else if (inquiry.doubt().isEmpty()) {
            current.add(id);
        }
        return inquiry.doubt();
    }

    /** A ledger's signature proves a share or its revocation, so one blobber's copy is enough. */
    private void takeShares(AllocationId id, BlobberClient blobber, Set<String> keys) {
        Optional<String> next = Optional.of("");
        while (next.isPresent()) {
            String after = next.get();
            Replies.SharePage page = blobber.shareCopies(after);
            List<Share> signed = page.shares().stream()
                    .filter(share -> share.allocationId().equals(id)
                            && share.key().compareTo(after) > 0
                            && keys.stream().anyMatch(key -> new PublicKey(key).signed(share)))
                    .toList();
            if (!signed.isEmpty()) {
                scope.update(services -> signed.forEach(services.repositories().shares()::merge));
            }
            next = page.next();
            // So that a liar cannot go on for ever.
            ShardproofException.require(
                    next.filter(last -> signed.stream()
                                    .noneMatch(share -> share.key().compareTo(last) <= 0))
                            .isEmpty(),
                    ErrorCode.CORRUPT_DATA,
                    "a blobber's shares are not signed by the ledger");
        }
    }
}
