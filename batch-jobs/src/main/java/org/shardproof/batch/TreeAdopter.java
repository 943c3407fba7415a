package org.shardproof.batch;

import jakarta.batch.api.AbstractBatchlet;
import jakarta.batch.runtime.BatchStatus;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The last step: rebuilds the slot's tree and has it countersigned. */
@Named
@Dependent
public class TreeAdopter extends AbstractBatchlet {
    @Inject
    private CurrentRebuild rebuild;

    private volatile boolean stopped;

    @Override
    public void stop() {
        stopped = true;
    }

    @Override
    public String process() {
        rebuild.get().adoptTree(() -> {
            ShardproofException.require(!stopped, ErrorCode.UNAVAILABLE, "the job was stopped");
            rebuild.get();
        });
        return BatchStatus.COMPLETED.name();
    }
}
