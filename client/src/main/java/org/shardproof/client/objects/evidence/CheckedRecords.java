package org.shardproof.client.objects.evidence;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.LedgerRecords;
import org.shardproof.client.objects.RecordSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * The owner's source for one read: the ledger while it answers and is current, and from then on the blobbers. A restore restarts
 * the ledger, so the blobbers are asked whether it is current only once after each of its starts.
 */
public final class CheckedRecords implements RecordSource {

    /** What a read does if it cannot be sure that it has the latest version. */
    public enum Doubt {
        FAIL,
        /** For a report on the blobbers, which is wanted most when few of them answer. */
        TRUST_A_LEDGER_THAT_ANSWERS,
        GO_ON
    }

    private static final String BEHIND =
            "the ledger is behind the allocation's blobbers, as after a restore from a backup";

    private final LedgerRecords ledger;
    private final NodeClients clients;
    private final Fallback fallback;
    private final KnownAllocations memory;
    private final Doubt doubt;
    private volatile @Nullable BlobberRecords blobbers;

    public CheckedRecords(AllocationId id, NodeClients clients, Fallback fallback, Doubt doubt) {
        this.ledger = new LedgerRecords(clients.ledger(), id, "");
        this.clients = clients;
        this.fallback = fallback;
        this.memory = fallback.memory();
        this.doubt = doubt;
    }

    @Override
    public Allocation latest() {
        BlobberRecords inUse = blobbers;
        if (inUse != null) {
            return inUse.latest();
        }
        // Before the ledger is asked, so that a write beside this read does not make it look behind.
        KnownAllocation known = memory.find(ledger.id()).orElse(null);
        if (known == null) {
            return checked(ledger.latest(), null);
        }
        CompletableFuture<Allocation> asked = clients.parallel().startOrRun(() -> {
            Allocation allocation = ledger.latest();
            fallback.setOutage(false);
            return allocation;
        });
        Allocation allocation;
        try {
            allocation = Parallel.await(asked, fallback.patience(), "the ledger");
        } catch (ShardproofException e) {
            fallback.setOutage(true);
            try {
                return turnToBlobbers(known, e.getMessage(), e.code());
            } catch (ShardproofException unsure) {
                allocation = awaitOr(asked, unsure);
            }
        }
        return checked(allocation, known);
    }

    @Override
    public <T> T directory(Allocation allocation, RemotePath path, Function<List<ObjectRecord>, T> verify) {
        return ask(source -> source.directory(allocation, path, verify));
    }

    @Override
    public List<Replies.Placement> placement(RemotePath path) {
        return ask(source -> source.placement(path));
    }

    @Override
    public boolean hasLedger() {
        return blobbers == null;
    }

    @Override
    public void onRead(Allocation allocation) {
        if (!hasLedger()) {
            memory.remember(allocation);
        }
    }

    /** The ledger may also fail in the middle of a read. */
    private <T> T ask(Function<RecordSource, T> question) {
        if (blobbers == null) {
            try {
                return question.apply(ledger);
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.UNAVAILABLE && e.code() != ErrorCode.TIMED_OUT) {
                    throw e;
                }
                turnToBlobbers(memory.find(ledger.id()).orElseThrow(() -> e), e.getMessage(), e.code());
            }
        }
        return question.apply(Objects.requireNonNull(blobbers));
    }

    private Allocation checked(Allocation allocation, @Nullable KnownAllocation before) {
        if (!allocation.ownerId().equals(clients.wallet().id())) {
            return allocation;
        }
        memory.remember(allocation);
        KnownAllocation known = memory.find(allocation.id())
                .map(now -> before == null ? now : before)
                .orElse(null);
        if (known == null) {
            return allocation;
        }
        KnownAllocation anywhere = known.with(
                Stream.concat(known.blobbers().stream(), allocation.parties().stream())
                        .distinct()
                        .toList(),
                known.seen());
        if (allocation.restoring()
                || (before != null && before.seen().isAfter(allocation.version().position()))) {
            return leave(allocation, anywhere);
        } else if (known.ledgerStarted() != allocation.ledgerStarted()) {
            return confirmed(allocation, anywhere);
        }
        fallback.allIsWell();
        return allocation;
    }

    private Allocation confirmed(Allocation first, KnownAllocation known) {
        Answers answers = new Poll(known.id(), clients, known.blobbers(), Map.of(), blobber -> {}).besideLedger();
        AllocationVersion.Position shown =
                answers.highest().map(AllocationVersion::position).orElse(AllocationVersion.Position.START);
        // A write may have come between.
        Allocation allocation = shown.isAfter(first.version().position()) ? ledger.latest() : first;
        if (shown.isAfter(allocation.version().position())) {
            return leave(allocation, known);
        } else if (answers.areSureBesideLedger() && allocation.ledgerStarted() == first.ledgerStarted()) {
            memory.confirm(allocation);
        } else if (!answers.areSureBesideLedger()
                && !allocation.madeSince(allocation.ledgerStarted())
                && doubt != Doubt.TRUST_A_LEDGER_THAT_ANSWERS) {
            onDoubt("the ledger may have been restored from a backup, and " + answers.shortfall());
        }
        return allocation;
    }

    /** For a ledger that is behind, whose version is still better than none to a reader that takes any. */
    private Allocation leave(Allocation stale, KnownAllocation known) {
        try {
            return turnToBlobbers(known, BEHIND, ErrorCode.TOO_FEW_BLOBBERS);
        } catch (ShardproofException e) {
            if (doubt != Doubt.GO_ON) {
                throw e;
            }
            onDoubt(e.getMessage());
            return stale;
        }
    }

    private Allocation turnToBlobbers(KnownAllocation known, String why, ErrorCode code) {
        BlobberRecords records;
        try {
            records = new BlobberRecords(known, clients, this::onDoubt);
        } catch (ShardproofException e) {
            // A caller must not take an allocation that the ledger has lost for a file that does not exist.
            throw new ShardproofException(
                    code == ErrorCode.NOT_FOUND ? e.code() : code, why + "; " + e.getMessage(), e);
        }
        fallback.tell("source", "Reading from the blobbers, without the ledger (" + why + ").");
        blobbers = records;
        return records.current();
    }

    private void onDoubt(String reason) {
        ShardproofException.require(
                doubt == Doubt.GO_ON,
                ErrorCode.TOO_FEW_BLOBBERS,
                "cannot be sure of the allocation's latest version: " + reason
                        + "; add --allow-stale to read what there is");
        fallback.tell("doubt", "Warning: this may not be the latest version, since " + reason + ".");
    }

    /** A ledger that is only slow is better than no answer. */
    private static Allocation awaitOr(CompletableFuture<Allocation> asked, ShardproofException otherwise) {
        try {
            return Parallel.await(asked);
        } catch (ShardproofException e) {
            otherwise.addSuppressed(e);
            throw otherwise;
        }
    }
}
