package org.shardproof.blobber.upload;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.shardproof.core.id.AllocationId;

/**
 * The bytes that each upload session has staged. A write is counted before it is made, so the count may be too high.
 */
final class StagingUsage {
    /** What even an empty file takes. */
    static final long FILE_BYTES = 4096;

    private final Map<AllocationId, Map<String, Long>> byAllocation = new HashMap<>();
    private long total;

    static long measure(Path folder) {
        File[] files = folder.toFile().listFiles();
        return files == null
                ? 0
                : Arrays.stream(files)
                        .mapToLong(file -> FILE_BYTES + file.length())
                        .sum();
    }

    synchronized Set<String> sessions(AllocationId allocationId) {
        return Set.copyOf(of(allocationId).keySet());
    }

    /** Returns false if the allocation has that many sessions already. */
    synchronized boolean open(AllocationId allocationId, String sessionId, int limit) {
        if (of(allocationId).size() >= limit && !of(allocationId).containsKey(sessionId)) {
            return false;
        }
        add(allocationId, sessionId, 0);
        return true;
    }

    synchronized boolean fitsNode(long bytes, long limit) {
        return total + bytes <= limit;
    }

    /** Returns false, and counts nothing, if that would pass a limit. */
    synchronized boolean take(AllocationId allocationId, String sessionId, long bytes, long limit, long nodeLimit) {
        long staged =
                of(allocationId).values().stream().mapToLong(Long::longValue).sum();
        if (staged + bytes > limit || !fitsNode(bytes, nodeLimit)) {
            return false;
        }
        add(allocationId, sessionId, bytes);
        return true;
    }

    synchronized void set(AllocationId allocationId, String sessionId, long bytes) {
        add(allocationId, sessionId, bytes - of(allocationId).getOrDefault(sessionId, 0L));
    }

    synchronized void close(AllocationId allocationId, String sessionId) {
        set(allocationId, sessionId, 0);
        byAllocation.computeIfPresent(allocationId, (id, open) -> {
            open.remove(sessionId);
            return open.isEmpty() ? null : open;
        });
    }

    private Map<String, Long> of(AllocationId allocationId) {
        return byAllocation.getOrDefault(allocationId, Map.of());
    }

    private void add(AllocationId allocationId, String sessionId, long bytes) {
        byAllocation.computeIfAbsent(allocationId, id -> new HashMap<>()).merge(sessionId, bytes, Long::sum);
        total += bytes;
    }
}
