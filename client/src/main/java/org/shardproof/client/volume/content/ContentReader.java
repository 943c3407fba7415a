package org.shardproof.client.volume.content;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.CipherWarmUp;
import org.shardproof.client.cipher.Plaintext;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.pack.BlobBatch;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Reads the bytes of a volume's files. Safe for many threads. */
public final class ContentReader {
    private static final int BATCHES_AHEAD = 2;
    private static final byte[] ZEROS = new byte[Limits.BLOCK_BYTES];

    private record Batch(List<Extent> extents, BlobBatch blobs) {}

    /** Passes on the wanted part of each chunk, and zeros for what lies between chunks. */
    private static final class Joiner {
        private final long to;
        private final ByteSink sink;
        private long position;
        private byte[] plain = {};

        Joiner(long from, long to, ByteSink sink) {
            this.position = from;
            this.to = to;
            this.sink = sink;
        }

        void add(Extent extent, ByteBuffer sealed) throws IOException {
            zerosUpTo(extent.offset());
            Decoder.expect(extent.end() > position, "a file's chunks overlap");
            plain = plain.length < extent.chunk().size()
                    ? new byte[extent.chunk().size()]
                    : plain;
            Blobs.open(extent.chunk(), sealed, plain);
            long end = Math.min(to, extent.end());
            sink.accept(plain, (int) (position - extent.offset()), (int) (end - position));
            position = end;
        }

        void zerosUpTo(long end) throws IOException {
            while (position < end) {
                int length = (int) Math.min(ZEROS.length, end - position);
                sink.accept(ZEROS, 0, length);
                position += length;
            }
        }
    }

    private final BlobReader blobs;
    private final ReadSession session;

    public ContentReader(BlobReader blobs) {
        this.blobs = blobs;
        this.session = blobs.packs().session();
    }

    /** Those that have bytes from {@code from} up to {@code to}, in order. */
    public Stream<Extent> extents(Content.Chunks file, long from, long to) {
        Iterator<Node.Item> items = new Cursor(blobs, file.tree()).seekFloor(Extent.key(from));
        Stream<Extent> all = file.tree() == null
                ? file.extents().stream()
                : StreamSupport.stream(Spliterators.spliteratorUnknownSize(items, Spliterator.ORDERED), false)
                        .map(Extent::of);
        return all.takeWhile(extent -> extent.offset() < to).filter(extent -> extent.end() > from);
    }

    /** Fetches the chunks of many small files together. */
    public BlobBatch preload(List<Content.Chunks> files) {
        return new BlobBatch(
                blobs,
                files.stream()
                        .flatMap(file -> file.extents().stream())
                        .map(Extent::chunk)
                        .toList(),
                new byte[0]);
    }

    /** The object of a converted file. Until the conversion has moved it, it is still at the file's own path. */
    public ObjectRecord objectOf(Content.Converted file, RemotePath path) {
        RemotePath moved = file.object().under(ObjectNames.CONVERTED);
        Function<VerifiedTree, Optional<ObjectRecord>> search = tree -> tree.find(moved)
                .or(() -> tree.find(path).filter(record -> record.attributes().isEncrypted()));
        return session.objects()
                .read(search)
                .or(() -> session.objects().readLatest(search))
                .orElseThrow(() -> new TooFewShardsException(path, "the allocation no longer has its object", true));
    }

    /** Each byte is verified before it is passed on. {@code path} is the file's, and {@code preloaded} may have its chunks. */
    public void read(
            Content.File file, RemotePath path, long from, long to, @Nullable BlobBatch preloaded, ByteSink sink)
            throws IOException {
        if (from >= to) {
            return;
        }
        try {
            if (file instanceof Content.Chunks chunks) {
                readChunks(chunks, from, to, preloaded, sink);
            } else {
                readConverted((Content.Converted) file, path, from, to, sink);
            }
        } catch (TooFewShardsException e) {
            throw e.of(path);
        }
    }

    private void readChunks(Content.Chunks file, long from, long to, @Nullable BlobBatch preloaded, ByteSink sink)
            throws IOException {
        Iterator<Extent> extents = extents(file, from, to).iterator();
        Joiner out = new Joiner(from, to, sink);
        if (preloaded == null && to - from > ContentWriter.CHUNK_BYTES) {
            CipherWarmUp.startFor(to - from);
            readAhead(extents, out);
        }
        while (extents.hasNext()) {
            Extent extent = extents.next();
            out.add(extent, preloaded == null ? blobs.sealed(extent.chunk()) : preloaded.sealed(extent.chunk()));
        }
        out.zerosUpTo(to);
    }

    private void readAhead(Iterator<Extent> extents, Joiner out) throws IOException {
        Allocation allocation = session.objects().allocation();
        Deque<Future<Batch>> ahead = new ArrayDeque<>();
        Deque<byte[]> spare = new ArrayDeque<>();
        Deque<Extent> next = new ArrayDeque<>(extents.hasNext() ? List.of(extents.next()) : List.of());
        try (WindowSizer windows = new WindowSizer(
                allocation.layout(), allocation.hasPrimary(), session.clients().clock())) {
            Runnable ask = () -> {
                while (ahead.size() < BATCHES_AHEAD + (windows.hasGrown() ? 1 : 0) && !next.isEmpty()) {
                    List<Extent> some = take(
                            next, extents, windows.next() * session.reader().segmentBytes());
                    byte[] buffer = requireNonNullElse(spare.poll(), new byte[0]);
                    ahead.add(session.clients()
                            .parallel()
                            .startOrRun(() -> new Batch(
                                    some,
                                    new BlobBatch(
                                            blobs,
                                            some.stream().map(Extent::chunk).toList(),
                                            buffer))));
                }
            };
            for (ask.run(); !ahead.isEmpty(); ) {
                Batch batch = Parallel.await(ahead.remove());
                ask.run();
                for (Extent extent : batch.extents()) {
                    out.add(extent, batch.blobs().sealed(extent.chunk()));
                }
                spare.add(batch.blobs().buffer());
            }
        }
    }

    /** One that is half full ends where its pack does, since the next pack takes requests of its own anyway. */
    private static List<Extent> take(Deque<Extent> next, Iterator<Extent> rest, long window) {
        List<Extent> taken = new ArrayList<>();
        for (long left = window; left > 0 && !next.isEmpty(); ) {
            BlobRef chunk = next.element().chunk();
            taken.add(next.remove());
            left -= chunk.size();
            if (rest.hasNext()) {
                next.add(rest.next());
                if (left < window / 2
                        && !next.element()
                                .chunk()
                                .first()
                                .pack()
                                .equals(chunk.first().pack())) {
                    break;
                }
            }
        }
        return taken;
    }

    /** A conversion may move the object while it is being read, and the read then goes on from there. */
    private void readConverted(Content.Converted file, RemotePath path, long from, long to, ByteSink sink)
            throws IOException {
        AtomicLong position = new AtomicLong(from);
        ObjectRecord object = objectOf(file, path);
        ObjectRecord part = file.thumbnail()
                ? object.thumbnail(session.objects().allocation().layout())
                        .orElseThrow(() -> new TooFewShardsException(path, "its object has no thumbnail", true))
                : object;
        try {
            Plaintext plaintext = Plaintext.encrypted(
                    part,
                    file.key().array(),
                    file.thumbnail(),
                    Hash.of(file.hash().array()));
            session.reader().read(plaintext, from, to, (bytes, offset, length) -> {
                sink.accept(bytes, offset, length);
                position.addAndGet(length);
            });
        } catch (TooFewShardsException e) {
            if (!object.path().equals(path)
                    || session.objects().readLatest(tree -> tree.find(path)).isPresent()) {
                throw e;
            }
            readConverted(file, path, position.get(), to, sink);
        }
    }
}
