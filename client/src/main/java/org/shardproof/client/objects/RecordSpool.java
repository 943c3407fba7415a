package org.shardproof.client.objects;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.ObjectRecord;

/** A list of records to go through as often as needed. It spills to a temporary file, so that memory does not grow with it. */
public final class RecordSpool implements AutoCloseable {
    private record Batch(List<ObjectRecord> records) {}

    private final int batch;
    private final List<ObjectRecord> unspilled = new ArrayList<>();
    private final List<Integer> spilledBytes = new ArrayList<>();
    private @Nullable FileChannel spill;

    /** It holds that many records at a time. */
    public RecordSpool(int batch) {
        this.batch = batch;
    }

    /** A private file, which is gone once it is closed. */
    public static FileChannel temporaryFile() throws IOException {
        return FileChannel.open(
                Files.createTempFile("shardproof-", ".list"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    public static ShardproofException cannotKeep(IOException cause) {
        return ShardproofException.io("keep the list of files in " + System.getProperty("java.io.tmpdir"), cause);
    }

    public void add(ObjectRecord record) {
        unspilled.add(record);
        if (unspilled.size() < batch) {
            return;
        }
        try {
            if (spill == null) {
                spill = temporaryFile();
            }
            byte[] json = Json.bytes(new Batch(unspilled));
            DurableFiles.writeFully(spill, ByteBuffer.wrap(json), spill.size());
            spilledBytes.add(json.length);
            unspilled.clear();
        } catch (IOException e) {
            throw cannotKeep(e);
        }
    }

    public void forEachBatch(Consumer<List<ObjectRecord>> visitor) {
        long position = 0;
        for (int length : spilledBytes) {
            byte[] json = new byte[length];
            try {
                DurableFiles.readFully(Objects.requireNonNull(spill), ByteBuffer.wrap(json), position);
            } catch (IOException e) {
                throw ShardproofException.io("read the list of files back", e);
            }
            visitor.accept(Json.parse(json, Batch.class).records());
            position += length;
        }
        visitor.accept(unspilled);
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
}
