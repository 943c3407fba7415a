package org.shardproof.client.files;

import java.util.List;
import java.util.function.Consumer;
import org.shardproof.client.objects.read.TooFewShardsException;

/** A file or a tree at one version, to go through as often as needed. Memory does not grow with its size. */
public interface DownloadPlan extends AutoCloseable {
    int BATCH = 5000;

    StoredFile top();

    long files();

    /** The top and all below it, parents first. {@code unlisted} is told of each part of a directory that cannot be read. */
    void forEachBatch(Consumer<List<StoredFile>> visitor, Consumer<TooFewShardsException> unlisted);

    /** Hands over some of a batch's files at a time, with their bytes at hand where fetching them together saves requests. */
    default void prefetching(List<StoredFile> files, Consumer<List<StoredFile>> reader) {
        reader.accept(files);
    }

    @Override
    default void close() {}
}
