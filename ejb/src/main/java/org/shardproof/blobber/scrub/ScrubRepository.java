package org.shardproof.blobber.scrub;

import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.TaskState;
import org.shardproof.core.id.NodeId;
import org.shardproof.node.database.Database;

/** The record of the blobber's latest scrub. Each call is a transaction of its own. */
public final class ScrubRepository {
    private final Database database;
    private final NodeId nodeId;

    public ScrubRepository(Database database, NodeId nodeId) {
        this.database = database;
        this.nodeId = nodeId;
    }

    Optional<ScrubEntity> find() {
        return database.read(entities -> Optional.ofNullable(entities.find(ScrubEntity.class, nodeId.hex())));
    }

    void replace(long run, TaskState state, long startedAt) {
        database.update(entities -> entities.merge(new ScrubEntity(nodeId, run, state, startedAt)));
    }

    void update(Consumer<ScrubEntity> change) {
        database.update(entities -> change.accept(entities.find(ScrubEntity.class, nodeId.hex())));
    }
}
