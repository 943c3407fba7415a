package org.shardproof.simulation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The sum of some seeds' reports. */
final class Totals {
    private final Map<Count, Long> counts = new EnumMap<>(Count.class);
    private final List<Long> failed = new ArrayList<>();
    private final long started = System.nanoTime();
    private int seeds;

    void add(Report report) {
        seeds++;
        report.counts().forEach((count, times) -> counts.merge(count, times, Long::sum));
        if (report.failure().isPresent()) {
            failed.add(report.seed());
        }
    }

    int seeds() {
        return seeds;
    }

    List<Long> failed() {
        return failed;
    }

    List<Count> neverSeen() {
        return Stream.of(Count.values())
                .filter(count -> counts.getOrDefault(count, 0L) == 0)
                .toList();
    }

    @Override
    public String toString() {
        return seeds + " seeds in "
                + Duration.ofNanos(System.nanoTime() - started).toSeconds() + " s; failed: " + failed
                + Stream.of(Count.values())
                        .map(count -> String.format(
                                Locale.ROOT,
                                "%n%,12d %s",
                                counts.getOrDefault(count, 0L),
                                count.name().toLowerCase(Locale.ROOT).replace('_', ' ')))
                        .collect(Collectors.joining());
    }
}
