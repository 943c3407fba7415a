package org.shardproof.client.files;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.shardproof.client.objects.RecordSpool;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.core.tree.ObjectRecord;

/**
 * The records of a file or tree at one version, parents first. They are all read before any data is, so that a commit
 * cannot mix two versions, and spill to a temporary file, so that memory does not grow with their number.
 */
final class ObjectPlan implements DownloadPlan {

    private final ObjectRecord top;
    private final Function<ObjectRecord, StoredFile> open;
    private final RecordSpool records = new RecordSpool(BATCH);
    private long files;

    private ObjectPlan(ObjectRecord top, Function<ObjectRecord, StoredFile> open) {
        this.top = top;
        this.open = open;
    }

    static ObjectPlan of(
            ObjectRecord top,
            Function<ObjectRecord, List<ObjectRecord>> children,
            Function<ObjectRecord, StoredFile> open) {
        ObjectPlan plan = new ObjectPlan(top, open);
        try {
            walk(top, children, plan::add);
            return plan;
        } catch (RuntimeException e) {
            plan.close();
            throw e;
        }
    }

    private static void walk(
            ObjectRecord start, Function<ObjectRecord, List<ObjectRecord>> children, Consumer<ObjectRecord> visitor) {
        visitor.accept(start);
        if (start.entries() > 0) {
            children.apply(start).forEach(child -> walk(child, children, visitor));
        }
    }

    @Override
    public StoredFile top() {
        return open.apply(top);
    }

    @Override
    public long files() {
        return files;
    }

    @Override
    public void forEachBatch(Consumer<List<StoredFile>> visitor, Consumer<TooFewShardsException> unlisted) {
        records.forEachBatch(batch -> visitor.accept(batch.stream().map(open).toList()));
    }

    void forEachRecord(Consumer<ObjectRecord> visitor) {
        records.forEachBatch(batch -> batch.forEach(visitor));
    }

    @Override
    public void close() {
        records.close();
    }

    private void add(ObjectRecord record) {
        files += record.isDirectory() ? 0 : 1;
        records.add(record);
    }
}
