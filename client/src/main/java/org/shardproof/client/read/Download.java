package org.shardproof.client.read;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Copies a file or a tree out of an allocation. A file appears under its name only when it is whole and verified. */
public final class Download {
    private static final int FILES_AT_ONCE = 4;

    private final Layout layout;
    private final ShardReader reader;
    private final Parallel parallel;
    private final LongConsumer written;

    public Download(Layout layout, ShardReader reader, Parallel parallel, LongConsumer written) {
        this.layout = layout;
        this.reader = reader;
        this.parallel = parallel;
        this.written = written;
    }

    /** {@code records} starts with the one that becomes {@code target}. A file that is lost does not hold up the others. */
    public void run(List<ObjectRecord> records, Path target) {
        String base = records.get(0).path();
        records.forEach(record -> checkTarget(record, locate(record, base, target)));
        List<ObjectRecord> withData = records.stream()
                .filter(record -> !record.isDirectory() && record.size() > 0)
                .toList();
        Map<String, ShardproofException> lost = Collections.synchronizedMap(new TreeMap<>(RemotePath.ORDER));
        parallel.drain(withData, FILES_AT_ONCE, file -> {
            try {
                save(file, locate(file, base, target));
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.TOO_FEW_SHARDS) {
                    throw e;
                }
                lost.put(file.path(), e);
            }
        });
        if (!lost.isEmpty()) {
            ShardproofException first = lost.values().iterator().next();
            throw withData.size() == 1
                    ? first
                    : new ShardproofException(
                            first.code(),
                            lost.size() + " of " + withData.size() + " files were not written; " + first.getMessage(),
                            first);
        }
        // Last, so that a download that can read nothing leaves nothing behind.
        records.stream()
                .filter(record -> record.isDirectory() || record.size() == 0)
                .forEach(record -> save(record, locate(record, base, target)));
    }

    /** Remote names hold no slash and are never . or .., so the result stays below the target. */
    private static Path locate(ObjectRecord record, String base, Path target) {
        if (record.path().equals(base)) {
            return target;
        }
        try {
            return target.resolve(
                    record.path().substring(RemotePath.child(base, "").length()));
        } catch (InvalidPathException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "this system cannot name " + record.path() + ": " + e.getReason(), e);
        }
    }

    private static void checkTarget(ObjectRecord record, Path local) {
        if (Files.exists(local) && !(record.isDirectory() ? Files.isDirectory(local) : Files.isRegularFile(local))) {
            throw new ShardproofException(
                    ErrorCode.IO_ERROR,
                    "cannot write " + local + ": it exists and is not a "
                            + (record.isDirectory() ? "directory" : "regular file"));
        }
    }

    private void save(ObjectRecord record, Path local) {
        try {
            if (record.isDirectory()) {
                DurableFiles.createDirectories(local);
                return;
            }
            try (PendingFile out = new PendingFile(local)) {
                out.keepPermissions();
                copy(record, out);
                out.commit();
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + local, e);
        }
    }

    private void copy(ObjectRecord file, PendingFile out) throws IOException {
        MessageDigest digest = Hashes.newSha256();
        AtomicLong remaining = new AtomicLong(file.actualFileSize());
        reader.read(file, IntStream.range(0, layout.data()).toArray(), (shards, length) -> {
            for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
                for (int slot = 0; slot < layout.data(); slot++) {
                    int count = (int) Math.min(Math.min(Limits.BLOCK_BYTES, length - at), remaining.get());
                    out.write(shards[slot], at, count);
                    digest.update(shards[slot], at, count);
                    remaining.addAndGet(-count);
                    written.accept(count);
                }
            }
        });
        if (!Hashes.hex(digest.digest()).equals(file.actualFileHash())) {
            throw new ShardproofException(
                    ErrorCode.CORRUPT_DATA, file.path() + " does not match the hash it was stored with");
        }
    }
}
