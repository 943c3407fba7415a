package org.shardproof.client.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;

/**
 * The records of a file or tree at one version, parents first. They are all read before any data is, so that a commit
 * cannot mix two versions, and spill to a temporary file, so that memory does not grow with their number.
 */
final class ObjectPlan implements DownloadPlan {
    private record Batch(List<ObjectRecord> records) {}

    private final ObjectRecord top;
    private final Function<ObjectRecord, StoredFile> open;
    private final List<ObjectRecord> unspilled = new ArrayList<>();
    private final List<Integer> spilledBytes = new ArrayList<>();
    private @Nullable FileChannel spill;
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
        long position = 0;
        for (int length : spilledBytes) {
            byte[] json = new byte[length];
            try {
                DurableFiles.readFully(requireNonNull(spill), ByteBuffer.wrap(json), position);
            } catch (IOException e) {
                throw ShardproofException.io("read the list of files back", e);
            }
            visitor.accept(
                    Json.parse(json, Batch.class).records().stream().map(open).toList());
            position += length;
        }
        visitor.accept(unspilled.stream().map(open).toList());
    }

    @Override
    public void close() {
        try {
            if (spill != null) {
                spill.close();
            }
        } catch (IOException e) {
            throw ShardproofException.io("delete the list of files", e);
        }
    }

    private void add(ObjectRecord record) {
        files += record.isDirectory() ? 0 : 1;
        unspilled.add(record);
        if (unspilled.size() < BATCH) {
            return;
        }
        try {
            if (spill == null) {
                spill = FileChannel.open(
                        Files.createTempFile("shardproof-", ".json"),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            byte[] json = Json.bytes(new Batch(unspilled));
            DurableFiles.writeFully(spill, ByteBuffer.wrap(json), spill.size());
            spilledBytes.add(json.length);
            unspilled.clear();
        } catch (IOException e) {
            throw ShardproofException.io("keep the list of files in " + System.getProperty("java.io.tmpdir"), e);
        }
    }
}
