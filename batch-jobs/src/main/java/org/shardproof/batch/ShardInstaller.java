package org.shardproof.batch;

import jakarta.batch.api.chunk.AbstractItemWriter;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.util.List;
import org.shardproof.blobber.repair.SlotRebuild;

/** Moves a chunk's shards into the store, durably, before the checkpoint passes them. */
@Named
@Dependent
public class ShardInstaller extends AbstractItemWriter {
    @Inject
    private CurrentRebuild rebuild;

    @Override
    public void writeItems(List<Object> shards) {
        rebuild.get()
                .install(shards.stream().map(SlotRebuild.Rebuilt.class::cast).toList());
    }
}
