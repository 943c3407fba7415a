package org.shardproof.simulation.disk;

import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.time.Trace;

/** A file or a folder, both as programs see it and as it was last synced. */
final class Inode implements BasicFileAttributes {
    private static final AtomicLong NUMBERS = new AtomicLong();

    private final long number = NUMBERS.incrementAndGet();
    final boolean folder;
    Bytes bytes = Bytes.EMPTY;
    Bytes syncedBytes = Bytes.EMPTY;
    SortedMap<String, Inode> entries = new TreeMap<>();
    SortedMap<String, Inode> syncedEntries = new TreeMap<>();
    long modified;
    boolean rotten;

    Inode(boolean folder, long modified) {
        this.folder = folder;
        this.modified = modified;
    }

    /** What {@code lstat} gives. Change times are whole seconds, so no client trusts them to skip a file. */
    Map<String, Object> status() {
        return Map.ofEntries(
                Map.entry("mode", folder ? 0040755 : 0100644),
                Map.entry("size", size()),
                Map.entry("lastModifiedTime", lastModifiedTime()),
                Map.entry("ctime", FileTime.fromMillis(modified / 1000 * 1000)),
                Map.entry("dev", 1L),
                Map.entry("ino", number),
                Map.entry("nlink", 1),
                Map.entry("uid", 1000),
                Map.entry("gid", 1000));
    }

    void sync() {
        syncedBytes = bytes;
        syncedEntries = new TreeMap<>(entries);
    }

    /** A copy of all that programs see, synced. */
    Inode copy() {
        Inode copy = new Inode(folder, modified);
        copy.bytes = bytes;
        copy.rotten = rotten;
        entries.forEach((name, entry) -> copy.entries.put(name, entry.copy()));
        copy.sync();
        return copy;
    }

    /** Each change since the last sync has reached the disk or not, whatever became of the others. */
    void losePower(RandomGenerator random, Trace trace) {
        if (bytes != syncedBytes) {
            bytes = syncedBytes.tornTowards(bytes, random);
            trace.count(Count.TORN_WRITES, 1);
        }
        Set<String> names = new TreeSet<>(entries.keySet());
        names.addAll(syncedEntries.keySet());
        for (String name : names) {
            if (entries.get(name) != syncedEntries.get(name) && random.nextBoolean()) {
                entries.compute(name, (same, unsynced) -> syncedEntries.get(name));
                trace.count(Count.UNSYNCED_NAMES_LOST, 1);
            }
        }
        sync();
        entries.values().forEach(entry -> entry.losePower(random, trace));
    }

    @Override
    public FileTime lastModifiedTime() {
        return FileTime.fromMillis(modified);
    }

    @Override
    public FileTime lastAccessTime() {
        return lastModifiedTime();
    }

    @Override
    public FileTime creationTime() {
        return lastModifiedTime();
    }

    @Override
    public boolean isRegularFile() {
        return !folder;
    }

    @Override
    public boolean isDirectory() {
        return folder;
    }

    @Override
    public boolean isSymbolicLink() {
        return false;
    }

    @Override
    public boolean isOther() {
        return false;
    }

    @Override
    public long size() {
        return bytes.length();
    }

    @Override
    public Object fileKey() {
        return this;
    }
}
