package org.shardproof.blobber.repair;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.node.database.Database;

/** Where a job keeps its progress on an order, and the cause of a failure, so that the owner can ask for them. */
record RebuildRecorder(Database database, RepairOrder order, ProgressCounter progress) {
    void update(Consumer<RebuildEntity> change) {
        database.update(entities -> change.accept(entities.find(RebuildEntity.class, order.id())));
    }

    /** The roots of the shards that the first step could not rebuild. */
    List<String> passedOver() {
        return database.read(
                entities -> entities.find(RebuildEntity.class, order.id()).passedOver());
    }

    <T> T notingFailure(Supplier<T> work) {
        try {
            return work.get();
        } catch (ShardproofException e) {
            update(task -> task.failed(e));
            throw e;
        }
    }
}
