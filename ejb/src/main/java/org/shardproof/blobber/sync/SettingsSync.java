package org.shardproof.blobber.sync;

import java.util.Optional;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Keeps a copy of the blobber's URL as the ledger has it, which lasts across a restart while the ledger is down. */
public final class SettingsSync {
    private final NodeContext node;
    private final Database database;
    private volatile String url;

    public SettingsSync(NodeContext node, Database database) {
        this.node = node;
        this.database = database;
        this.url = database.read(entities -> Optional.ofNullable(
                        entities.find(SettingsEntity.class, node.id().hex())))
                .map(SettingsEntity::url)
                .orElse(node.url());
    }

    /** The URL that the ledger gives out for this blobber, which a Züs client signs. */
    public String url() {
        return url;
    }

    /** Only the URL is copied. The ledger enforces the other settings, or they come as part of an allocation's terms. */
    public void step() {
        node.ledger()
                .provider(node.id())
                .map(ProviderInfo::url)
                .filter(fresh -> !fresh.equals(url))
                .ifPresent(fresh -> {
                    database.update(entities ->
                            entities.merge(new SettingsEntity(node.id().hex(), fresh)));
                    url = fresh;
                });
    }
}
