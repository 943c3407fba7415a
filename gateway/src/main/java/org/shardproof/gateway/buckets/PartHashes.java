package org.shardproof.gateway.buckets;

import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;

/**
 * Hashes an upload's parts in order as they pass through, so that its completion need not read them back. A part that comes
 * early waits in memory, if there is room. This is only a shortcut: the completion reads whatever it lacks.
 */
public final class PartHashes {
    private static final int UPLOADS = 256;

    /** The hashes of the whole object so far. {@code parts} has the SHA-256 of each part that they have taken in. */
    record Start(
            List<Bytes> parts,
            MessageDigest sha256,
            @Nullable ChecksumAlgorithm algorithm,
            ChecksumAlgorithm.@Nullable Running checksum)
            implements ByteSink {
        static Start of(@Nullable ChecksumAlgorithm algorithm) {
            return new Start(
                    new ArrayList<>(), Hashes.newSha256(), algorithm, algorithm == null ? null : algorithm.start());
        }

        @Override
        public void accept(byte[] bytes, int offset, int length) throws IOException {
            sha256.update(bytes, offset, length);
            if (checksum != null) {
                checksum.sink().accept(bytes, offset, length);
            }
        }
    }

    /** A part's bytes. They are kept only if all of them fit. */
    public final class Copy implements ByteSink, AutoCloseable {
        private final List<byte[]> slices = new ArrayList<>();
        private int held;
        private boolean whole = true;
        private boolean handedOver;
        private Bytes sha256 = Bytes.EMPTY;

        @Override
        public void accept(byte[] bytes, int offset, int length) {
            if (whole && makeRoom(length)) {
                slices.add(Arrays.copyOfRange(bytes, offset, offset + length));
                held += cost(length);
            } else {
                whole = false;
                free();
            }
        }

        @Override
        public void close() {
            if (!handedOver) {
                free();
            }
        }

        private void free() {
            room.release(held);
            held = 0;
            slices.clear();
        }
    }

    private static final class Progress {
        private final Start start;
        private final Map<Integer, Copy> early = new HashMap<>();
        private boolean ended;

        Progress(Start start) {
            this.start = start;
        }

        synchronized void add(int number, Copy copy) throws IOException {
            if (!ended && number > start.parts().size()) {
                copy.handedOver = true;
                Optional.ofNullable(early.put(number, copy)).ifPresent(Copy::free);
            }
            for (Copy next; (next = early.remove(start.parts().size() + 1)) != null; next.free()) {
                for (byte[] slice : next.slices) {
                    start.accept(slice, 0, slice.length);
                }
                start.parts().add(next.sha256);
            }
        }

        synchronized void dropEarly() {
            early.values().forEach(Copy::free);
            early.clear();
        }

        synchronized Start end() {
            ended = true;
            dropEarly();
            return start;
        }
    }

    private final Semaphore room;
    /** By the uploads' ids, with the one that has been idle the longest first. */
    private final Map<String, Progress> uploads = new LinkedHashMap<>(16, 0.75f, true);

    public PartHashes() {
        this((int) Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 16));
    }

    PartHashes(int bytes) {
        this.room = new Semaphore(bytes);
    }

    public Copy newCopy() {
        return new Copy();
    }

    /** For a part whose body has been checked. */
    public void add(Upload upload, int number, Copy copy, Bytes sha256) throws IOException {
        if (copy.whole) {
            copy.sha256 = sha256;
            progressOf(upload).add(number, copy);
        }
    }

    /** What is known of an object that begins with those parts. It is given once, and is empty if it is of other parts. */
    Start take(String uploadId, List<Bytes> parts, @Nullable ChecksumAlgorithm algorithm) {
        return forget(uploadId)
                .filter(start -> start.algorithm() == algorithm
                        && start.parts().size() <= parts.size()
                        && start.parts().equals(parts.subList(0, start.parts().size())))
                .orElseGet(() -> Start.of(algorithm));
    }

    private synchronized Optional<Start> forget(String uploadId) {
        return Optional.ofNullable(uploads.remove(uploadId)).map(Progress::end);
    }

    private synchronized Progress progressOf(Upload upload) {
        Progress progress = uploads.computeIfAbsent(
                upload.id(), id -> new Progress(Start.of(upload.composite() ? null : upload.algorithm())));
        if (uploads.size() > UPLOADS) {
            forget(uploads.keySet().iterator().next());
        }
        return progress;
    }

    /** Waiting parts go first, since those before them may never come. */
    private boolean makeRoom(int length) {
        if (room.tryAcquire(cost(length))) {
            return true;
        }
        synchronized (this) {
            uploads.values().forEach(Progress::dropEarly);
        }
        return room.tryAcquire(cost(length));
    }

    /** With what an array takes beside its bytes, since a body may come a byte at a time. */
    private static int cost(int length) {
        return length + 32;
    }
}
