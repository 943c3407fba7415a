package org.shardproof.simulation.time;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.hash.Hashes;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.Report;

/** All that happens in a run, in order. */
public final class Trace {
    private final Scheduler scheduler;
    private final Consumer<String> reader;
    private final long start;
    private final MessageDigest digest = Hashes.newSha256();
    private final Map<Count, Long> counts = new EnumMap<>(Count.class);
    private final List<String> story = new ArrayList<>();
    private final List<Throwable> unexpected = new ArrayList<>();

    public Trace(Scheduler scheduler, Consumer<String> reader) {
        this.scheduler = scheduler;
        this.reader = reader;
        this.start = scheduler.now();
    }

    /** For what happens thousands of times. */
    public String detail(String text) {
        String line = (scheduler.now() - start) + " " + scheduler.life().name() + ": " + text;
        digest.update(line.getBytes(UTF_8));
        reader.accept(line);
        return line;
    }

    public void tell(String text) {
        story.add(detail(text));
    }

    public void tell(Count count, String text) {
        count(count, 1);
        tell(text);
    }

    public void count(Count count, long times) {
        counts.merge(count, times, Long::sum);
    }

    /** What the product caught and logged, and has no error code for. */
    public List<Throwable> unexpected() {
        return unexpected;
    }

    public Report report(long seed, Optional<Throwable> failure) {
        count(Count.STEPS, scheduler.steps());
        return new Report(seed, counts, Hashes.hex(digest.digest()), story, failure);
    }
}
