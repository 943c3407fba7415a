package org.shardproof.batch;

import jakarta.batch.api.chunk.AbstractItemReader;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.tree.ObjectRecord;

/** Reads the allocation's file records from the ledger. The checkpoint is the lookup hash of the last one read. */
@Named
@Dependent
public class FileRecordReader extends AbstractItemReader {
    @Inject
    private CurrentRebuild rebuild;

    private final Deque<ObjectRecord> page = new ArrayDeque<>();
    private String cursor = "";

    @Override
    public void open(@Nullable Serializable checkpoint) {
        cursor = checkpoint instanceof String saved ? saved : "";
    }

    @Override
    public @Nullable Object readItem() {
        if (page.isEmpty()) {
            page.addAll(rebuild.get().filesAfter(cursor).objects());
        }
        ObjectRecord file = page.poll();
        if (file != null) {
            cursor = rebuild.get().cursorOf(file);
        }
        return file;
    }

    @Override
    public Serializable checkpointInfo() {
        return cursor;
    }
}
