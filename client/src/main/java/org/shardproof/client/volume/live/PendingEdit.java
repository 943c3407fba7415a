package org.shardproof.client.volume.live;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.content.Concatenation;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;

/** An edit in the queue, and what came of it in the latest try of its batch. */
final class PendingEdit<T> {
    private final Source source;
    private final boolean urgent;
    private final LiveVolume.Edit<T> edit;
    private final CompletableFuture<T> future = new CompletableFuture<>();
    private Supplier<Content.Chunks> stored = () -> Concatenation.EMPTY;
    private Runnable outcome = () -> {};

    PendingEdit(Source source, boolean urgent, LiveVolume.Edit<T> edit) {
        this.source = source;
        this.urgent = urgent;
        this.edit = edit;
    }

    CompletableFuture<T> future() {
        return future;
    }

    int bytes() {
        return source.bytes();
    }

    Bytes file() {
        return source.file();
    }

    boolean isUrgent() {
        return urgent;
    }

    /** A source that cannot be read fails alone. Any other failure is the whole write's. */
    void store(Source.Writer writer) {
        try {
            Content.Chunks content = source.storeIn(writer);
            stored = () -> content;
        } catch (TooFewShardsException e) {
            stored = () -> {
                throw e;
            };
        }
    }

    void apply(Workspace workspace) {
        Entry before = workspace.root();
        try {
            T result = edit.apply(workspace, stored.get());
            outcome = () -> future.complete(result);
        } catch (RuntimeException e) {
            workspace.setRoot(before);
            outcome = () -> future.completeExceptionally(e);
        }
    }

    /** Even a refusal waits for this, since it may rest on an earlier edit of the batch. */
    void committed() {
        outcome.run();
    }
}
