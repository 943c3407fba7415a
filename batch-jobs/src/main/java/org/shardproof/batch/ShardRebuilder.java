package org.shardproof.batch;

import jakarta.batch.api.chunk.ItemProcessor;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.tree.ObjectRecord;

/** Rebuilds one file's shard, and filters out a file whose shard is sound. */
@Named
@Dependent
public class ShardRebuilder implements ItemProcessor {
    @Inject
    private CurrentRebuild rebuild;

    @Override
    public @Nullable Object processItem(Object file) {
        return rebuild.get().rebuildIfNeeded((ObjectRecord) file).orElse(null);
    }
}
