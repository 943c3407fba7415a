package org.shardproof.simulation.scenario;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.shardproof.core.hash.Hashes;

/**
 * What each path may hold, going only by what clients have been told. A write that has begun or has failed may have
 * happened; one that is acknowledged has, and rules out all before it. Contents are known by their SHA-256.
 */
final class Expected {
    static final String ABSENT = "absent";

    /** A read may return anything that its path could hold at some moment while it ran. */
    record Reading(String path, Set<String> hashes) {}

    /** What an acknowledged put has stored in a version of a volume. */
    record Put(long version, String path, String hash) {}

    private final List<Put> history = new ArrayList<>();
    private final Map<String, Set<String>> possible = new TreeMap<>();
    private final Map<String, byte[]> contents = new HashMap<>();
    private final List<Reading> readings = new ArrayList<>();
    private final boolean isProtected;
    private boolean historyGivenUp;

    /** A protection outlasts the run, so no prune then drops a version. */
    Expected(boolean isProtected) {
        this.isProtected = isProtected;
    }

    boolean isProtected() {
        return isProtected;
    }

    void addToHistory(Put put) {
        history.add(put);
    }

    /** The last few, since most others have been pruned. */
    List<Put> recentPuts() {
        return List.copyOf(history.subList(Math.max(0, history.size() - 3), history.size()));
    }

    void giveUpHistory() {
        historyGivenUp = !isProtected;
    }

    boolean mayHavePruned() {
        return historyGivenUp;
    }

    byte[] contentOf(Put put) {
        return contents.get(put.hash());
    }

    String remember(byte[] content) {
        String hash = Hashes.hex(Hashes.sha256(content));
        contents.put(hash, content);
        return hash;
    }

    Set<String> paths() {
        return possible.keySet();
    }

    Set<String> at(String path) {
        return possible.getOrDefault(path, Set.of(ABSENT));
    }

    void attempt(Map<String, Set<String>> write) {
        write.forEach((path, hashes) -> {
            Set<String> either = new TreeSet<>(at(path));
            either.addAll(hashes);
            possible.put(path, either);
            readings.stream()
                    .filter(reading -> reading.path().equals(path))
                    .forEach(reading -> reading.hashes().addAll(hashes));
        });
    }

    void acknowledge(Map<String, Set<String>> write) {
        possible.putAll(write);
    }

    Reading beginReading(String path) {
        Reading reading = new Reading(path, new TreeSet<>(at(path)));
        readings.add(reading);
        return reading;
    }

    List<byte[]> contentsFor(Reading reading) {
        return reading.hashes().stream()
                .filter(contents::containsKey)
                .map(contents::get)
                .toList();
    }
}
