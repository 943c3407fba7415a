package org.shardproof.batch;

import jakarta.batch.api.AbstractBatchlet;
import jakarta.batch.runtime.BatchStatus;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;

/** The last step: rebuilds the slot's tree and has it countersigned. */
@Named
@Dependent
public class TreeAdopter extends AbstractBatchlet {
    @Inject
    private CurrentRebuild rebuild;

    @Override
    public String process() {
        rebuild.get().adoptTree();
        return BatchStatus.COMPLETED.name();
    }
}
