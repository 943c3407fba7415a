package org.shardproof.simulation.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.time.Scheduler;
import org.shardproof.simulation.time.Trace;

/** One machine's disk. Paths here are lists of names below its root. */
public final class Disk {
    public static final long CAPACITY = 8L << 30;

    /** All of a disk at one moment. */
    public static final class Image {
        public static final Image BLANK = new Image(new Inode(true, 0));

        private final Inode root;

        private Image(Inode root) {
            this.root = root;
        }
    }

    private final Scheduler scheduler;
    private final Trace trace;
    private Inode root;
    private long free = CAPACITY;
    private long changes;
    private Consumer<String> beforeChange = change -> {};

    public Disk(Image image, Scheduler scheduler, Trace trace) {
        this.root = image.root.copy();
        this.scheduler = scheduler;
        this.trace = trace;
    }

    public Image image() {
        return new Image(root.copy());
    }

    public void restore(Image image) {
        root = image.root.copy();
        changes++;
    }

    /** Grows with each change, so that a check can tell when there is nothing new to see. */
    public long changes() {
        return changes;
    }

    /** The listener is told what is about to happen to which path, and may end the process. */
    public void beforeEachChange(Consumer<String> listener) {
        beforeChange = listener;
    }

    public long free() {
        return free;
    }

    /** As if another program had taken the rest, or given it back. */
    public void leaveFree(long bytes) {
        free = bytes;
    }

    public void losePower(RandomGenerator random) {
        root.losePower(random, trace);
        changes++;
    }

    /** The file's content, if it has not rotted and no power cut could change or remove it. */
    public Optional<Bytes> safe(List<String> path) {
        Inode at = root;
        for (String name : path) {
            Inode entry = at.entries.get(name);
            if (entry == null || entry != at.syncedEntries.get(name)) {
                return Optional.empty();
            }
            at = entry;
        }
        return at.rotten || at.bytes != at.syncedBytes ? Optional.empty() : Optional.of(at.bytes);
    }

    /** Flips one bit, and returns whether there was such a file. */
    public boolean rot(List<String> path, RandomGenerator random) {
        Inode file = find(path);
        if (file == null || file.rotten || file.size() == 0) {
            return false;
        }
        file.bytes = file.bytes.flipped(random.nextInt(file.bytes.length()));
        file.rotten = true;
        file.sync();
        changes++;
        return true;
    }

    /** Removes the files in a folder behind the back of the machine's process, and returns whether there were any. */
    public boolean empty(List<String> path) {
        Inode folder = find(path);
        if (folder == null || folder.entries.isEmpty()) {
            return false;
        }
        folder.entries.clear();
        folder.sync();
        changes++;
        return true;
    }

    @Nullable
    Inode find(List<String> path) {
        Inode at = root;
        for (int depth = 0; at != null && depth < path.size(); depth++) {
            at = at.entries.get(path.get(depth));
        }
        return at;
    }

    long now() {
        return scheduler.life().clock().millis();
    }

    /** Comes before every change, so a crash can fall between any two. */
    void begin(String action, Path path) throws IOException {
        if (scheduler.isAlive()) {
            String change = action + " " + path;
            trace.detail(change);
            beforeChange.accept(change);
        }
        if (!scheduler.isAlive()) {
            throw new IOException("the process is dead");
        }
        changes++;
    }

    /** Takes room for up to that many more bytes, and returns for how many. */
    long take(long wanted) {
        long taken = Math.min(free, wanted);
        free -= taken;
        return taken;
    }

    IOException full() {
        trace.count(Count.WRITES_WITHOUT_ROOM, 1);
        return new IOException("No space left on device");
    }
}
