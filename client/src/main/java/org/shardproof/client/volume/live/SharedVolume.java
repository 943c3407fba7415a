package org.shardproof.client.volume.live;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.content.ContentReader;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.RemotePath;

/** The {@link LiveVolume} of an allocation. Its readers share one cache of nodes. */
public final class SharedVolume implements LiveVolume {
    /** A session remembers which blobbers have failed, and reports bad shards only at its end. */
    private static final Duration SESSION_LIFE = Duration.ofMinutes(1);

    private final Supplier<Volume> open;
    private final GroupCommitter committer;
    private final AtomicReference<Reading> reading;

    /** {@code edits} counts those in the commits, and the waiting ones include those of the commit that is under way. */
    public record Metrics(long commits, long edits, long waitingEdits, long waitingBytes) {}

    private record Reading(Volume volume, long since) {}

    private record Version(BlobReader blobs, Entry root) implements View {
        @Override
        public Node read(BlobRef ref) {
            return blobs.read(ref);
        }

        @Override
        public void read(Content.File file, RemotePath path, long from, long to, ByteSink sink) throws IOException {
            new ContentReader(blobs).read(file, path, from, to, null, sink);
        }
    }

    /** {@code open} gives the volume as it is at each call. What version 0.1.0 stored is converted here. */
    public SharedVolume(Supplier<Volume> open) {
        Volume first = open.get();
        if (!first.reader().objects().read(Catalog::unconverted).isEmpty()) {
            first.convert();
        }
        this.open = open;
        this.committer = new GroupCommitter(open, first.reader().clients().parallel());
        this.reading = new AtomicReference<>(new Reading(first, System.nanoTime()));
    }

    @Override
    public View latest() {
        Reading known = requireNonNull(reading.get());
        if (System.nanoTime() - known.since() > SESSION_LIFE.toNanos()
                && reading.compareAndSet(known, new Reading(open.get(), System.nanoTime()))) {
            known.volume().close();
        }
        VolumeReader reader = requireNonNull(reading.get()).volume().reader();
        return new Version(reader.blobs(), reader.latest().root());
    }

    @Override
    public <T> CompletableFuture<T> submit(Source source, boolean urgent, Edit<T> edit) {
        PendingEdit<T> pending = new PendingEdit<>(source, urgent, edit);
        committer.submit(pending);
        return pending.future();
    }

    public Metrics metrics() {
        return committer.metrics();
    }

    @Override
    public void close() {
        committer.close();
        requireNonNull(reading.get()).volume().close();
    }
}
