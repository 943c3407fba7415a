package org.shardproof.client.files.local;

import static java.util.Objects.requireNonNull;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RawNames;

/**
 * What this machine has read before. A stamp is 8 bytes of a digest of a file's inode, size, times and hash. While the file still
 * gives a known stamp with the stored hash, it need not be read. It is a cache: with any of it lost or damaged, files are read.
 */
public final class Stamps {
    private final @Nullable Path folder;
    private final Path directory;
    private final boolean wholeTree;
    private long @Nullable [] known;
    private long[] seen = new long[16];
    private int count;
    private boolean learnt;

    /** {@code folder} has a file for each local directory that was the top of a transfer. Without one nothing is remembered. */
    public Stamps(@Nullable Path folder, LocalFile top) {
        this.folder = folder;
        this.wholeTree = top.isDirectory();
        this.directory = wholeTree ? top.local() : DurableFiles.parentOf(top.local());
    }

    /** Whether the file had that hash when it was last read, and shows no change since. If so, the stamp is kept. */
    public synchronized boolean vouchFor(LocalFile file, Hash hash) {
        if (folder == null) {
            return false;
        } else if (known == null) {
            known = Stream.iterate(directory, Objects::nonNull, Path::getParent)
                    .map(this::read)
                    .flatMapToLong(Arrays::stream)
                    .toArray();
            Arrays.sort(known);
        }
        long stamp = stampOf(file.status(), hash);
        boolean found = Arrays.binarySearch(known, stamp) >= 0;
        if (found) {
            append(stamp);
        }
        return found;
    }

    /** For a file that was read to its end, and had that hash. */
    public synchronized void add(OpenFile read, Hash hash) {
        if (folder != null && read.isStampable()) {
            append(stampOf(read.file().status(), hash));
            learnt = true;
        }
    }

    /** Older stamps stay while there is room, so that a disk that was away for a night is not read again. */
    public synchronized void save() {
        if (folder == null || !learnt) {
            return;
        }
        known = null;
        Arrays.sort(seen, 0, count);
        Path file = fileFor(folder, directory);
        try {
            DurableFiles.createDirectories(folder);
            if (!wholeTree) {
                Files.write(
                        file,
                        ByteBuffer.allocate(Long.BYTES).putLong(seen[0]).array(),
                        StandardOpenOption.CREATE,
                        StandardOpenOption.APPEND);
                return;
            }
            long[] older = read(directory);
            try (PendingFile pending = new PendingFile(file)) {
                DataOutputStream out = new DataOutputStream(pending.stream());
                int room = Math.max(count / 4, older.length - count);
                for (int i = 0; i < count; i++) {
                    out.writeLong(seen[i]);
                }
                for (int i = 0; i < older.length && room > 0; i++) {
                    if (Arrays.binarySearch(seen, 0, count, older[i]) < 0) {
                        out.writeLong(older[i]);
                        room--;
                    }
                }
                pending.commit();
            }
        } catch (IOException e) {
            // The transfer has succeeded, and the next reads these files again.
        }
    }

    /** For a plain allocation, whose entries have no room to say so. */
    public boolean wasMountPoint(Path path) {
        return folder != null && Files.exists(fileFor(folder.resolve("mounts"), path));
    }

    public void setMountPoint(Path path, boolean mounted) {
        if (folder == null || mounted == wasMountPoint(path)) {
            return;
        }
        Path mark = fileFor(folder.resolve("mounts"), path);
        try {
            if (mounted) {
                DurableFiles.write(mark, new byte[0]);
            } else {
                Files.deleteIfExists(mark);
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + mark, e);
        }
    }

    private void append(long stamp) {
        if (count == seen.length) {
            seen = Arrays.copyOf(seen, count + count / 2);
        }
        seen[count++] = stamp;
    }

    private long[] read(Path top) {
        try {
            LongBuffer stored = ByteBuffer.wrap(Files.readAllBytes(fileFor(requireNonNull(folder), top)))
                    .asLongBuffer();
            long[] stamps = new long[stored.remaining()];
            stored.get(stamps);
            return stamps;
        } catch (IOException e) {
            return new long[0];
        }
    }

    private static Path fileFor(Path folder, Path path) {
        return folder.resolve(Hashes.hex(Hashes.sha256(RawNames.bytes(LocalPaths.text(path)))));
    }

    /** Without the device, whose number can change at a restart. */
    private static long stampOf(FileStatus status, Hash hash) {
        Encoder fields = new Encoder().i64(status.inode()).i64(status.size()).text(hash.hex());
        Stream.of(status.modified(), status.changed())
                .forEach(time -> fields.i64(time.getEpochSecond()).u32(time.getNano()));
        return ByteBuffer.wrap(Hashes.sha256(fields.finish().array())).getLong();
    }
}
