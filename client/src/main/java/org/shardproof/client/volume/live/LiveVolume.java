package org.shardproof.client.volume.live;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.RemotePath;

/** A volume for many concurrent callers. Their writes share packs and commits. */
public interface LiveVolume extends AutoCloseable {
    /** One version, which stays as it is. */
    interface View extends NodeReader {
        Entry root();

        /** Each byte is verified before it is passed on. {@code path} is the file's. */
        void read(Content.File file, RemotePath path, long from, long to, ByteSink sink) throws IOException;
    }

    /**
     * One caller's change. It is decided on the latest version, and runs again if another writer comes first, so it must do nothing
     * but change the workspace. If it throws, it has changed nothing.
     */
    interface Edit<T> {
        /** {@code stored} is what the edit's {@link Source} has become. */
        T apply(Workspace workspace, Content.Chunks stored);
    }

    /** It has every write that was acknowledged before the call, on any machine. */
    View latest();

    /**
     * Edits take effect in the order of these calls, which wait while the queue is full. The result, or the edit's own failure,
     * comes only once the version is as durable as a put. An edit that is not {@code urgent} may wait for company.
     */
    <T> CompletableFuture<T> submit(Source source, boolean urgent, Edit<T> edit);

    default <T> T write(Source source, Edit<T> edit) {
        return Parallel.await(submit(source, true, edit));
    }

    default <T> T write(Function<Workspace, T> edit) {
        return write(Source.NONE, (workspace, nothing) -> edit.apply(workspace));
    }

    /** Commits what is waiting, and takes no more. */
    @Override
    void close();
}
