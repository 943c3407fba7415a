package org.shardproof.client.volume.live;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.objects.write.Publication;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.When;
import org.shardproof.client.volume.content.ContentReader;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.pack.BlobCache;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.RemotePath;

/** The {@link LiveVolume} of an allocation. Its readers and its commits share one cache. */
public final class SharedVolume implements LiveVolume {
    /** A session remembers which blobbers have failed, and reports bad shards only at its end. */
    private static final Duration SESSION_LIFE = Duration.ofMinutes(1);

    /** It also remembers what could not be read, which may be back at any moment. */
    private static final Duration LIFE_AFTER_FAILURE = Duration.ofSeconds(1);

    private static final int READS_AT_ONCE = 8;

    private final Supplier<Volume> openToRead;
    private final GroupCommitter committer;
    private final AtomicReference<Reading> reading;
    private final AtomicReference<@Nullable Inquiry> inquiry = new AtomicReference<>();

    /** {@code edits} counts those in the commits, and the waiting ones include those of the commit that is under way. */
    public record Metrics(long commits, long edits, long waitingEdits, long waitingBytes) {}

    /** What one version has at a path. {@code names} are those of its snapshots. */
    public record Past(
            long number,
            Instant time,
            List<String> names,
            @Nullable Entry entry) {}

    private record Inquiry(long begun, CompletableFuture<Version> answer) {}

    private record Reading(Volume volume, long since, AtomicBoolean failed) {
        Reading(Volume volume) {
            this(volume, System.nanoTime(), new AtomicBoolean());
        }

        boolean hasEnded() {
            return System.nanoTime() - since > (failed.get() ? LIFE_AFTER_FAILURE : SESSION_LIFE).toNanos();
        }

        boolean hasLedger() {
            return volume.reader().objects().source().hasLedger();
        }

        <T> T read(Function<VolumeReader, T> read) {
            try {
                return read.apply(volume.reader());
            } catch (ShardproofException e) {
                failed.set(true);
                throw e;
            }
        }
    }

    private record Version(Reading session, Entry root) implements View {
        @Override
        public Node read(BlobRef ref) {
            return session.read(reader -> reader.blobs().read(ref));
        }

        @Override
        public void read(Content.File file, RemotePath path, long from, long to, ByteSink sink) throws IOException {
            try {
                new ContentReader(session.volume().reader().blobs()).read(file, path, from, to, null, sink);
            } catch (ShardproofException e) {
                session.failed().set(true);
                throw e;
            }
        }
    }

    /** Each function gives the volume as it is at that call, and reads need no ledger. What version 0.1.0 stored is converted here. */
    public SharedVolume(Function<BlobCache, Volume> toRead, Function<BlobCache, Volume> toWrite) {
        BlobCache cache = new BlobCache();
        Supplier<Volume> openToWrite = () -> toWrite.apply(cache);
        this.openToRead = () -> toRead.apply(cache);
        Volume first = openToRead.get();
        if (!first.reader().objects().read(Catalog::unconverted).isEmpty()) {
            try (Volume volume = openToWrite.get()) {
                volume.convert();
            }
        }
        this.committer =
                new GroupCommitter(openToWrite, first.reader().clients().parallel());
        this.reading = new AtomicReference<>(new Reading(first));
    }

    /** Callers share an inquiry that is recent enough to have seen every acknowledged write. */
    @Override
    public View latest() {
        long now = System.nanoTime();
        Inquiry own = new Inquiry(now, new CompletableFuture<>());
        Inquiry used = requireNonNull(inquiry.updateAndGet(
                last -> last != null && now - last.begun() < Publication.LEAST_TIME.toNanos() ? last : own));
        if (used.equals(own)) {
            try {
                own.answer().complete(inquire());
            } catch (RuntimeException | Error e) {
                inquiry.compareAndSet(own, null);
                own.answer().completeExceptionally(e);
            }
        }
        Version answer = Parallel.await(used.answer());
        // Blobbers may learn of a write only just before it is acknowledged.
        return used.equals(own) || answer.session().hasLedger() ? answer : inquire();
    }

    private Version inquire() {
        return fromLatest((session, latest) -> new Version(session, session.read(reader -> latest.root())));
    }

    /** Throws {@code NOT_FOUND} unless that version is kept. */
    public View at(long version) {
        return fromLatest((session, latest) -> new Version(
                session, session.read(reader -> reader.rootOf(new When.Numbered(version).resolve(reader)))));
    }

    /** The path in {@code count} kept versions from {@code newest} back, or in all that there are. Those that have lost it are left out. */
    public List<Past> past(RemotePath path, long newest, int count) {
        return fromLatest((session, latest) -> session.read(reader -> {
            Map<Long, Past> found = new ConcurrentSkipListMap<>(Comparator.reverseOrder());
            long last = Math.min(newest, latest.number());
            while (last > 0 && found.size() < count) {
                List<VersionRecord> wanted = reader.kept()
                        .newestFirst(last)
                        .limit((long) count - found.size())
                        .toList();
                reader.clients()
                        .parallel()
                        .drain(
                                wanted,
                                READS_AT_ONCE,
                                version -> pastOf(reader, version, path)
                                        .ifPresent(past -> found.put(past.number(), past)));
                last = wanted.isEmpty() ? 0 : wanted.get(wanted.size() - 1).number() - 1;
            }
            return List.copyOf(found.values());
        }));
    }

    private static Optional<Past> pastOf(VolumeReader reader, VersionRecord version, RemotePath path) {
        List<String> names = reader.current().head().snapshots().stream()
                .filter(snapshot -> snapshot.version() == version.number())
                .map(Head.Snapshot::name)
                .toList();
        try {
            Entry entry = Directories.find(reader.blobs(), reader.rootOf(version), path);
            return Optional.of(new Past(version.number(), version.time(), names, entry));
        } catch (TooFewShardsException e) {
            if (!e.isLoss()) {
                throw e.of(path);
            }
            return Optional.empty();
        }
    }

    /** After a recode the latest version is the successor's, which takes a new session. */
    private <T> T fromLatest(BiFunction<Reading, VolumeState, T> read) {
        Reading known = session();
        VolumeState latest = known.read(VolumeReader::latest);
        if (known.read(reader -> reader.objects().read(VerifiedTree::protection))
                        .succession()
                        .successor()
                == null) {
            return read.apply(known, latest);
        }
        Reading next = new Reading(openToRead.get());
        if (reading.compareAndSet(known, next)) {
            known.volume().close();
        }
        return read.apply(next, next.read(VolumeReader::latest));
    }

    private Reading session() {
        Reading known = requireNonNull(reading.get());
        if (known.hasEnded() && reading.compareAndSet(known, new Reading(openToRead.get()))) {
            known.volume().close();
        }
        return requireNonNull(reading.get());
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
