package org.shardproof.blobber.sync;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.core.ledger.BlobberInfo;
import org.shardproof.core.ledger.Replies;
import org.shardproof.node.Database;
import org.shardproof.node.NodeContext;

/** The two workers that poll the ledger for what it has been told about this blobber. */
public final class LedgerSync {
    private final NodeContext node;
    private final Database database;
    private final Holdings holdings;
    private volatile @Nullable BlobberInfo settings;

    public LedgerSync(NodeContext node, Database database, Holdings holdings) {
        this.node = node;
        this.database = database;
        this.holdings = holdings;
        this.settings = database.read(entities -> Optional.ofNullable(entities.find(SettingsEntity.class, node.id())))
                .map(SettingsEntity::settings)
                .orElse(null);
    }

    public long readPrice() {
        BlobberInfo known = settings;
        return known == null ? 0 : known.terms().readPrice();
    }

    public void syncSettings() {
        node.ledger()
                .blobber(node.id())
                .filter(fresh -> !fresh.equals(settings))
                .ifPresent(fresh -> {
                    database.update(entities -> entities.merge(new SettingsEntity(fresh)));
                    settings = fresh;
                });
    }

    /** Stores the terms of each allocation that is new to the blobber, so that it can serve it without the ledger. */
    public void syncAllocations() {
        List<String> page = node.ledger().allocationsHeldBy(node.id(), "");
        while (!page.isEmpty()) {
            page.stream()
                    .filter(id -> holdings.terms(id).isEmpty())
                    .forEach(id -> holdings.take(node.ledger().allocation(id)));
            page = page.size() < Replies.OBJECTS_PER_PAGE
                    ? List.of()
                    : node.ledger().allocationsHeldBy(node.id(), page.get(page.size() - 1));
        }
    }
}
