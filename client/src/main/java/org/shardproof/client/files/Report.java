package org.shardproof.client.files;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.shardproof.client.files.local.LeftOutException;
import org.shardproof.core.tree.RemotePath;

/** What one transfer did and left out, from any thread. Its lists take little memory, since they may name millions of paths. */
public final class Report {
    private final PathList sent = new PathList();
    private final PathList removed = new PathList();
    private final PathList skipped = new PathList();
    private final PathList failed = new PathList();
    private final List<String> reasons = new ArrayList<>();
    private final Map<String, String> distinctReasons = new HashMap<>();
    private final PathList notes = new PathList();
    private final Set<String> notedOnce = new HashSet<>();
    private long files;
    private long bytes;
    private long unchanged;

    public synchronized void addSent(RemotePath path, long size, boolean named) {
        files++;
        bytes += size;
        if (named) {
            sent.append(path.text());
        }
    }

    synchronized void addUnchanged() {
        unchanged++;
    }

    synchronized void addRemoved(RemotePath path) {
        removed.append(path.text());
    }

    synchronized void add(String path, LeftOutException leftOut) {
        if (leftOut.kind() == LeftOutException.Kind.SKIPPED) {
            skipped.append(path + " (" + leftOut.reason() + ")");
        } else if (leftOut.kind() != LeftOutException.Kind.EXCLUDED) {
            fail(path, leftOut.reason());
        }
    }

    public synchronized void fail(String path, String reason) {
        failed.append(path);
        reasons.add(distinctReasons.computeIfAbsent(reason, same -> same));
    }

    public synchronized void note(String path, String remark) {
        notes.append(path + ": " + remark);
    }

    /** For what is likely to hold for every file. Only the first is named. */
    public synchronized void noteOnce(String path, String remark) {
        if (notedOnce.add(remark)) {
            notes.append(path + ", and any others like it: " + remark);
        }
    }

    /** Those that were sent. */
    public synchronized long files() {
        return files;
    }

    public synchronized long bytes() {
        return bytes;
    }

    public synchronized long unchanged() {
        return unchanged;
    }

    /** Only a sync names them. */
    public List<String> sent() {
        return sent;
    }

    /** None lies below another. */
    public List<String> removed() {
        return removed;
    }

    public List<String> skipped() {
        return skipped;
    }

    public List<String> notes() {
        return notes;
    }

    /** Each as {@code failure} makes it from a path and a reason. */
    public <T> List<T> failed(BiFunction<String, String, T> failure) {
        return new AbstractList<>() {
            @Override
            public T get(int index) {
                return failure.apply(failed.get(index), reasons.get(index));
            }

            @Override
            public int size() {
                return failed.size();
            }
        };
    }
}
