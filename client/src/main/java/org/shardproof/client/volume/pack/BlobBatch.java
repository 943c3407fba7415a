package org.shardproof.client.volume.pack;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Place;
import org.shardproof.core.io.ByteSink;

/** Blobs that were fetched together, with one read for all that lie side by side in a pack. They are still sealed. */
public final class BlobBatch {
    private static final int READS_AT_ONCE = 4;

    /** Blobs of one pack in order, with the place of each in the batch's buffer. */
    private static final class Run implements ByteSink {
        private final List<Place> places = new ArrayList<>();
        private final List<ByteBuffer> targets = new ArrayList<>();
        private long position;
        private int next;

        @Override
        public void accept(byte[] bytes, int offset, int length) {
            long end = position + length;
            for (int i = next; i < places.size() && places.get(i).offset() < end; i++) {
                Place place = places.get(i);
                long from = Math.max(position, place.offset());
                int count = (int) Math.max(0, Math.min(end, place.end()) - from);
                System.arraycopy(
                        bytes,
                        offset + (int) (from - position),
                        targets.get(i).array(),
                        targets.get(i).position() + (int) (from - place.offset()),
                        count);
                next = place.end() <= end ? i + 1 : next;
            }
            position = end;
        }

        private int end() {
            return places.get(places.size() - 1).end();
        }
    }

    private final BlobReader blobs;
    private final Map<Address, Place> places = new HashMap<>();
    private final Map<Place, ByteBuffer> fetched = new ConcurrentHashMap<>();
    private final byte[] buffer;

    /** What cannot be fetched now is tried alone when it is asked for, and fails alone. {@code spare} is used if it is large enough. */
    public BlobBatch(BlobReader blobs, List<BlobRef> refs, byte[] spare) {
        this.blobs = blobs;
        refs.forEach(this::locate);
        List<Place> inOrder = places.values().stream()
                .distinct()
                .sorted(Comparator.comparing(Place::pack).thenComparingInt(Place::offset))
                .toList();
        int bytes = Math.toIntExact(inOrder.stream().mapToLong(Place::length).sum());
        this.buffer = spare.length >= bytes ? spare : new byte[bytes];
        blobs.packs().session().clients().parallel().drain(runs(inOrder), READS_AT_ONCE, this::fetch);
    }

    public ByteBuffer sealed(BlobRef ref) {
        Place place = places.get(ref.first());
        ByteBuffer found = place == null ? null : fetched.get(place);
        return found == null ? blobs.sealed(ref) : found.duplicate();
    }

    /** For the next batch, once this one is done with. */
    public byte[] buffer() {
        return buffer;
    }

    private void locate(BlobRef ref) {
        try {
            Place place = blobs.place(ref, ref.first());
            Decoder.expect(place.length() <= ref.size() + Seal.OVERHEAD, "a blob is longer than its stated size");
            places.put(ref.first(), place);
        } catch (TooFewShardsException e) {
            places.remove(ref.first());
        }
    }

    /** A gap of less than a segment costs no more to read than to skip. */
    private List<Run> runs(List<Place> inOrder) {
        long gap = blobs.packs().session().reader().segmentBytes();
        List<Run> runs = new ArrayList<>();
        Run run = null;
        int at = 0;
        for (Place place : inOrder) {
            if (run == null
                    || !run.places.get(0).pack().equals(place.pack())
                    || place.offset() < run.end()
                    || place.offset() - run.end() > gap) {
                run = new Run();
                run.position = place.offset();
                runs.add(run);
            }
            run.places.add(place);
            run.targets.add(ByteBuffer.wrap(buffer, at, place.length()));
            at += place.length();
        }
        return runs;
    }

    private void fetch(Run run) {
        try {
            blobs.packs().read(run.places.get(0).pack(), run.position, run.end(), run);
        } catch (TooFewShardsException e) {
            // Those that arrived before the failure are sound.
            run.places.subList(run.next, run.places.size()).clear();
        }
        for (int i = 0; i < run.places.size(); i++) {
            fetched.put(run.places.get(i), run.targets.get(i));
        }
    }
}
