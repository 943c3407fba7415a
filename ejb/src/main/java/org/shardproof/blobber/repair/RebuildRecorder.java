package org.shardproof.blobber.repair;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.repair.RepairOrder;

/** Records a job's progress on an order, and the cause of a failure, so that the owner can ask for them. */
record RebuildRecorder(RebuildRepository repository, RepairOrder order, ProgressCounter progress) {
    void update(Consumer<RebuildEntity> change) {
        repository.update(order.id(), change);
    }

    /** The roots of the shards that the first step could not rebuild. */
    List<Hash> skippedShards() {
        return repository.find(order.id()).orElseThrow().skippedShards();
    }

    <T> T recordingFailure(Supplier<T> work) {
        try {
            return work.get();
        } catch (ShardproofException e) {
            update(task -> task.failed(e));
            throw e;
        }
    }
}
