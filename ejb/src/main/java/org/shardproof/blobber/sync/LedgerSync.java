package org.shardproof.blobber.sync;

import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.node.worker.BestEffort;

/** The two workers that poll the ledger for what it has been told about this blobber. */
public final class LedgerSync {
    private final NodeContext node;
    private final Database database;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final Reconciler reconciler;
    private volatile String url;

    public LedgerSync(
            NodeContext node, Database database, LocalSlots localSlots, RecordReplica replica, Reconciler reconciler) {
        this.replica = replica;
        this.reconciler = reconciler;
        this.node = node;
        this.database = database;
        this.localSlots = localSlots;
        this.url = database.read(entities -> Optional.ofNullable(entities.find(SettingsEntity.class, node.id())))
                .map(SettingsEntity::url)
                .orElse(node.url());
    }

    /** The URL that the ledger gives out for this blobber, which a Züs client signs. */
    public String url() {
        return url;
    }

    /** The other settings are the ledger's to enforce, or reach the blobber as an allocation's terms. */
    public void syncSettings() {
        node.ledger()
                .provider(node.id())
                .map(ProviderInfo::url)
                .filter(fresh -> !fresh.equals(url))
                .ifPresent(fresh -> {
                    database.update(entities -> entities.merge(new SettingsEntity(node.id(), fresh)));
                    url = fresh;
                });
    }

    /**
     * Stores each allocation's terms as they are now, so that the blobber can serve it without the ledger.
     * {@code notHeld} is told of those that it has data of, but no slot in.
     */
    public void syncAllocations(Consumer<String> notHeld) {
        Set<String> all = new LinkedHashSet<>(node.ledger().allocationsHeldBy(node.id()));
        all.addAll(localSlots.allocationIds());
        // A database that was lost, or is from a backup, does not name every folder of shards.
        all.addAll(localSlots.shards().allocationIds());
        try {
            BestEffort.forEach(all, id -> reconciler.find(id).ifPresent(allocation -> sync(allocation, notHeld)));
        } finally {
            reconciler.report();
        }
    }

    private void sync(Allocation allocation, Consumer<String> notHeld) {
        boolean ledgerIsBehind = replica.isAheadOf(allocation);
        if (!allocation.finalized() && allocation.slotOf(node.id()).isPresent()) {
            localSlots.take(SlotTerms.of(allocation, node.id()));
            reconciler.checkMarkers(allocation);
            replica.follow(allocation);
        } else if (!ledgerIsBehind) {
            notHeld.accept(allocation.id());
        }
    }
}
