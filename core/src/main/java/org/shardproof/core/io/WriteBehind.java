package org.shardproof.core.io;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Syncs a growing file in the background, so that the disk works meanwhile and the last sync has little left to do. */
public final class WriteBehind {
    static final int STRETCH_BYTES = 16 << 20;

    private final FileChannel channel;
    private Future<?> syncing = CompletableFuture.completedFuture(true);
    private long unsynced;

    public WriteBehind(FileChannel channel) {
        this.channel = channel;
    }

    public void wrote(int bytes) throws IOException {
        unsynced += bytes;
        if (unsynced >= STRETCH_BYTES && syncing.isDone()) {
            await();
            unsynced = 0;
            FutureTask<Boolean> task = new FutureTask<>(() -> {
                channel.force(false);
                return true;
            });
            Thread thread = new Thread(task, "shardproof-write-behind");
            thread.setDaemon(true);
            thread.start();
            syncing = task;
        }
    }

    /** Call it before the last sync: the system reports a failed write only once, and may have done so here. */
    public void await() throws IOException {
        try {
            syncing.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
        }
    }
}
