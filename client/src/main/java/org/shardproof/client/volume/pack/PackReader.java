package org.shardproof.client.volume.pack;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.objects.LruCache;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.PackList;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.pack.BlobCache.Segment;
import org.shardproof.core.Limits;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Reads bytes of packs. Small reads go through a cache of segments, since what is read together was mostly written together. */
public final class PackReader {
    private static final int READ_AHEAD_BYTES = 4 << 20;
    private static final int REMEMBERED_BYTES = 1 << 20;

    private record Range(ObjectId pack, long first, long end) {}

    private final ReadSession session;
    private final long segmentBytes;
    private final BlobCache cache;
    private final LruCache<Segment, byte[]> segments;

    /** A lost segment may hold hundreds of files, and is asked for once. */
    private final Map<Range, TooFewShardsException> failures = new ConcurrentHashMap<>();

    public PackReader(ReadSession session) {
        this(session, new BlobCache());
    }

    public PackReader(ReadSession session, BlobCache cache) {
        this.cache = cache;
        this.segments = cache.segments();
        this.session = session;
        this.segmentBytes = session.reader().segmentBytes();
    }

    public ReadSession session() {
        return session;
    }

    BlobCache cache() {
        return cache;
    }

    /** For a pack that has just been committed. The next write starts from what a small one holds, and need not fetch it. */
    public void remember(Pack pack) {
        if (pack.size() <= REMEMBERED_BYTES) {
            try (InputStream bytes = pack.open()) {
                for (long index = 0; index * segmentBytes < pack.size(); index++) {
                    segments.put(segment(pack.id(), index), bytes.readNBytes((int) segmentBytes));
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** Empty if the allocation does not have it, even at its latest version. */
    public Optional<ObjectRecord> find(RemotePath object) {
        Function<VerifiedTree, Optional<ObjectRecord>> search = tree -> tree.find(object);
        return session.objects().read(search).or(() -> session.objects().readLatest(search));
    }

    public Optional<ObjectRecord> find(ObjectId pack) {
        return find(pack.under(ObjectNames.PACKS));
    }

    public List<PackItem> items(ObjectId pack, VolumeKeys keys) {
        byte[] key = keys.packKey(pack);
        long footerAt = require(pack).actualFileSize() - PackList.FOOTER_BYTES;
        int listBytes = PackList.listBytes(read(pack, footerAt, PackList.FOOTER_BYTES), key);
        return PackList.decode(pack, new Bytes(Seal.open(key, read(pack, footerAt - listBytes, listBytes))));
    }

    public byte[] read(Place place) {
        return read(place.pack(), place.offset(), place.length());
    }

    /** For a caller that has planned its reads. It adds nothing to the cache. */
    void read(ObjectId pack, long from, long to, ByteSink sink) {
        ObjectRecord record = require(pack);
        checkWithin(record, from, to);
        long index = from / segmentBytes;
        byte[] cached = (to - 1) / segmentBytes == index ? segments.get(segment(pack, index)) : null;
        try {
            if (cached == null) {
                session.reader().readAtOnce(record, from, to, sink);
            } else {
                sink.accept(cached, (int) (from % segmentBytes), (int) (to - from));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private byte[] read(ObjectId pack, long offset, int length) {
        Decoder.expect(offset >= 0, "a pack is shorter than its list");
        ByteBuffer out = ByteBuffer.allocate(length);
        long end = Limits.ceilDiv(offset + length, segmentBytes);
        Deque<byte[]> fetched = new ArrayDeque<>();
        for (long index = offset / segmentBytes; index < end; index++) {
            byte[] segment = fetched.isEmpty() ? segments.get(segment(pack, index)) : fetched.remove();
            if (segment == null) {
                fetched.addAll(fetch(new Range(pack, index, end)));
                segment = fetched.remove();
            }
            int start = (int) Math.max(0, offset - index * segmentBytes);
            out.put(
                    segment,
                    Math.min(start, segment.length),
                    Math.max(0, Math.min(segment.length - start, out.remaining())));
        }
        Decoder.expect(!out.hasRemaining(), "a blob lies past the end of its pack");
        return out.array();
    }

    /** Reads as far ahead as the reads before have come in a row. */
    private List<byte[]> fetch(Range needed) {
        TooFewShardsException known = failures.get(needed);
        if (known != null) {
            throw known;
        }
        ObjectRecord record = require(needed.pack());
        long behind = 0;
        while (behind * segmentBytes < READ_AHEAD_BYTES
                && segments.get(segment(needed.pack(), needed.first() - behind - 1)) != null) {
            behind++;
        }
        long end = Math.max(
                needed.end(), Math.min(needed.first() + behind, Limits.ceilDiv(record.actualFileSize(), segmentBytes)));
        try {
            return fetch(record, new Range(needed.pack(), needed.first(), failures.isEmpty() ? end : needed.end()));
        } catch (TooFewShardsException e) {
            // The damage may lie in what was only read ahead.
            if (failures.containsKey(needed)) {
                throw e;
            }
            return fetch(record, needed);
        }
    }

    private List<byte[]> fetch(ObjectRecord record, Range range) {
        long from = range.first() * segmentBytes;
        long to = Math.min(range.end() * segmentBytes, record.actualFileSize());
        checkWithin(record, from, (range.end() - 1) * segmentBytes + 1);
        ByteBuffer all = ByteBuffer.allocate((int) (to - from));
        try {
            read(range.pack(), from, to, all::put);
        } catch (TooFewShardsException e) {
            failures.put(range, e);
            throw e;
        }
        List<byte[]> cut = new ArrayList<>();
        for (int at = 0; at < all.capacity(); at += (int) segmentBytes) {
            byte[] segment = Arrays.copyOfRange(all.array(), at, (int) Math.min(all.capacity(), at + segmentBytes));
            segments.put(segment(range.pack(), range.first() + cut.size()), segment);
            cut.add(segment);
        }
        return cut;
    }

    private Segment segment(ObjectId pack, long index) {
        return new Segment(pack, segmentBytes, index);
    }

    private ObjectRecord require(ObjectId pack) {
        return find(pack)
                .orElseThrow(() -> new TooFewShardsException(
                        pack.under(ObjectNames.PACKS), "the allocation no longer has the pack " + pack, true));
    }

    private static void checkWithin(ObjectRecord pack, long from, long to) {
        Decoder.expect(from < to && to <= pack.actualFileSize(), "a blob lies past the end of its pack");
    }
}
