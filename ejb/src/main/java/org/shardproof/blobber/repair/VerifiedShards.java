package org.shardproof.blobber.repair;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.repair.RepairOrder;

/**
 * The shards whose bytes were read or written under one repair order, by validation root. The rebuild's first step pages
 * through the files by path, so it misses a file that is moved meanwhile; this tells the last step what is still to be read.
 *
 * <p>The list is a staged file, which outlives the job's steps and restarts. It is not synced, since losing a part of it only
 * means reading those shards again. It has eight bytes of each root, so a million shards take 8 MB.
 */
final class VerifiedShards {
    private static final String FILE = "verified";

    private final StagingArea staging;
    private final RepairOrder order;
    private final Set<Long> addedSinceLoad = new HashSet<>();
    private long @Nullable [] loaded;

    VerifiedShards(StagingArea staging, RepairOrder order) {
        this.staging = staging;
        this.order = order;
    }

    void add(Hash validationRoot) {
        long key = keyOf(validationRoot);
        Path file = staging.folder(order.allocationId(), order.id()).resolve(FILE);
        try {
            Files.write(
                    file,
                    ByteBuffer.allocate(Long.BYTES).putLong(key).array(),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException e) {
            throw ShardproofException.io("write " + file, e);
        }
        if (loaded != null) {
            addedSinceLoad.add(key);
        }
    }

    boolean contains(Hash validationRoot) {
        if (loaded == null) {
            loaded = load();
        }
        long key = keyOf(validationRoot);
        return Arrays.binarySearch(loaded, key) >= 0 || addedSinceLoad.contains(key);
    }

    private long[] load() {
        Path file = staging.path(order.allocationId(), order.id()).resolve(FILE);
        try {
            byte[] bytes = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
            long[] keys = new long[bytes.length / Long.BYTES];
            ByteBuffer.wrap(bytes).asLongBuffer().get(keys);
            Arrays.sort(keys);
            return keys;
        } catch (IOException e) {
            throw ShardproofException.io("read " + file, e);
        }
    }

    private static long keyOf(Hash validationRoot) {
        // An empty shard has no root.
        return validationRoot.isEmpty() ? 0 : Long.parseUnsignedLong(validationRoot.hex(), 0, 2 * Long.BYTES, 16);
    }
}
