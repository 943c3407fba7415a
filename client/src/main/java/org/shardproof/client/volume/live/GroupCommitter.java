package org.shardproof.client.volume.live;

import java.io.IOException;
import java.io.InputStream;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Commits all waiting edits together as one version, and completes each one's future once that is recorded. */
final class GroupCommitter {
    private static final int EDITS_PER_COMMIT = 512;

    /** How long edits that nobody waits for may wait for company. */
    private static final Duration LINGER = Duration.ofSeconds(30);

    /** How long a caller waits for room before it is told to slow down. */
    private static final Duration PATIENCE = Duration.ofSeconds(50);

    /** The longest that a commit waits for the callers of the last to come back. */
    private static final Duration LONGEST_GATHERING = Duration.ofMillis(250);

    private static final Duration POLL = Duration.ofMillis(10);

    /** One batch is being committed while the next fills. In a small heap it fits in one pack. */
    private final long batchBytes = Math.min(128 << 20, Runtime.getRuntime().maxMemory() / 16);

    private final Supplier<Volume> open;
    private final Parallel parallel;
    private final BlockingQueue<PendingEdit<?>> queue = new LinkedBlockingQueue<>();

    /** Held for a commit, or for a step of the prune beside it. */
    private final Lock turn = new ReentrantLock(true);

    private final LongAdder commits = new LongAdder();
    private final LongAdder edits = new LongAdder();
    private CompletableFuture<?> running = CompletableFuture.completedFuture(true);
    private CompletableFuture<?> pruning = CompletableFuture.completedFuture(true);
    private boolean idle = true;
    private boolean closed;
    private long heldBytes;
    private int heldEdits;
    /** How many were waiting when the last commit ended, and until when the next may wait for as many. */
    private int callers;

    private long gatherUntil = System.nanoTime();

    GroupCommitter(Supplier<Volume> open, Parallel parallel) {
        this.open = open;
        this.parallel = parallel;
    }

    void submit(PendingEdit<?> edit) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!offer(edit)) {
            ShardproofException.require(
                    System.nanoTime() - deadline < 0,
                    ErrorCode.TOO_MANY_REQUESTS,
                    "too many writes are waiting; try again");
            Parallel.pause(POLL);
        }
    }

    synchronized SharedVolume.Metrics metrics() {
        return new SharedVolume.Metrics(commits.sum(), edits.sum(), heldEdits, heldBytes);
    }

    void close() {
        CompletableFuture<?> last;
        synchronized (this) {
            closed = true;
            last = running;
            // It ends the lingering.
            queue.add(new PendingEdit<>(Source.NONE, true, (workspace, nothing) -> true));
        }
        Parallel.await(last);
    }

    private synchronized boolean offer(PendingEdit<?> edit) {
        ShardproofException.require(!closed, ErrorCode.UNAVAILABLE, "the volume is being closed");
        if (heldEdits >= 2 * EDITS_PER_COMMIT || (edit.bytes() > 0 && heldBytes >= 2 * batchBytes)) {
            return false;
        }
        if (idle) {
            running = parallel.start(this::drain);
            idle = false;
        }
        heldEdits++;
        heldBytes += edit.bytes();
        queue.add(edit);
        return true;
    }

    private boolean drain() {
        while (hasWork()) {
            List<PendingEdit<?>> batch = nextBatch();
            long start = System.nanoTime();
            commit(batch);
            long end = System.nanoTime();
            callers = (int) Stream.concat(batch.stream(), queue.stream())
                    .filter(PendingEdit::isUrgent)
                    .count();
            gatherUntil = end + Math.min(LONGEST_GATHERING.toNanos(), (end - start) / 2);
            release(batch);
        }
        return true;
    }

    private synchronized boolean hasWork() {
        idle = queue.isEmpty();
        return !idle;
    }

    private synchronized void release(List<PendingEdit<?>> batch) {
        heldEdits -= batch.size();
        heldBytes -= batch.stream().mapToLong(PendingEdit::bytes).sum();
    }

    /** Without a short wait, callers who write one thing after another would split into two groups, and need twice the commits. */
    private List<PendingEdit<?>> nextBatch() {
        List<PendingEdit<?>> batch = new ArrayList<>();
        long deadline = System.nanoTime() + LINGER.toNanos();
        int urgent = 0;
        try {
            for (long bytes = 0; bytes < batchBytes && batch.size() < EDITS_PER_COMMIT; ) {
                long wait = (urgent == 0 ? deadline : gatherUntil) - System.nanoTime();
                PendingEdit<?> next =
                        queue.poll(urgent > 0 && urgent >= callers ? 0 : Math.max(0, wait), TimeUnit.NANOSECONDS);
                if (next == null) {
                    break;
                }
                batch.add(next);
                bytes += next.bytes();
                urgent += next.isUrgent() ? 1 : 0;
            }
        } catch (InterruptedException e) {
            // The commit then fails, and says so to each caller.
            Thread.currentThread().interrupt();
        }
        return batch;
    }

    /** A full volume still takes the edits that bring no data, among which are those that make room. */
    private void commit(List<PendingEdit<?>> batch) {
        try {
            write(batch);
            commits.increment();
            edits.add(batch.size());
            batch.forEach(PendingEdit::committed);
        } catch (RuntimeException | Error e) {
            boolean full = e instanceof ShardproofException known && known.code() == ErrorCode.MAX_ALLOCATION_SIZE;
            List<PendingEdit<?>> light =
                    batch.stream().filter(edit -> edit.bytes() == 0).toList();
            boolean again = full && !light.isEmpty() && light.size() < batch.size();
            batch.stream()
                    .filter(edit -> !again || edit.bytes() > 0)
                    .forEach(edit -> edit.future().completeExceptionally(e));
            if (again) {
                commit(light);
            }
        }
    }

    private void write(List<PendingEdit<?>> batch) {
        turn.lock();
        try (Volume volume = open.get()) {
            if (pruning.isDone() && volume.isPruneDue()) {
                pruning = parallel.start(this::prune);
            }
            volume.writeAtOnce(write -> {
                write.base();
                Source.Writer writer = new Writer(write);
                // File by file, since uploads take turns in the queue, and a reader fetches neighbours in one request.
                batch.stream()
                        .collect(Collectors.groupingBy(PendingEdit::file, LinkedHashMap::new, Collectors.toList()))
                        .values()
                        .forEach(file -> file.forEach(edit -> edit.store(writer)));
                if (!write.contents().hasAdded()) {
                    write.useReserve();
                }
                return write.publishRoot(root -> {
                    Workspace workspace = new Workspace(
                            writer, root, write.reader().clients().clock().instant());
                    batch.forEach(edit -> edit.apply(workspace));
                    return workspace.finish();
                });
            });
        } finally {
            turn.unlock();
        }
    }

    /** It reads all of history, which no write may wait for. Nor does {@link #close}, since a prune may end at any point. */
    private boolean prune() {
        try (Volume volume = open.get()) {
            volume.pruneBeside(turn);
        } catch (RuntimeException e) {
            System.getLogger(GroupCommitter.class.getName()).log(Level.WARNING, "history was not pruned", e);
        }
        return true;
    }

    private record Writer(VolumeWrite write) implements Source.Writer {
        @Override
        public Content.Chunks store(InputStream bytes) throws IOException {
            return write.contents().store(bytes, null, false);
        }

        @Override
        public Node read(BlobRef ref) {
            return write.blobs().read(ref);
        }

        @Override
        public BlobRef write(Node node) {
            return write.blobs().write(node);
        }
    }
}
