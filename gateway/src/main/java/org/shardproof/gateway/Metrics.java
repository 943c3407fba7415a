package org.shardproof.gateway;

import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.shardproof.client.volume.live.SharedVolume;

/** The gateway's counters and gauges, in the text format of Prometheus. Labels are the code's own words, never a user's. */
public final class Metrics {
    private static final String PREFIX = "shardproof_gateway_";

    private final Map<String, Map<String, LongAdder>> counters = new ConcurrentSkipListMap<>();
    private final Map<String, LongSupplier> readings = new ConcurrentSkipListMap<>();

    /** {@code labels} is such as {@code service="s3",status="200"}. */
    public void add(String counter, String labels, long amount) {
        counters.computeIfAbsent(counter, name -> new ConcurrentSkipListMap<>())
                .computeIfAbsent(labels, name -> new LongAdder())
                .add(amount);
    }

    /** A figure that is kept elsewhere: a counter if its name ends in {@code _total}, and otherwise a gauge. */
    public void watch(String name, LongSupplier reading) {
        readings.put(name, reading);
    }

    public void watch(SharedVolume volume) {
        watch("commits_total", () -> volume.metrics().commits());
        watch("edits_total", () -> volume.metrics().edits());
        watch("waiting_edits", () -> volume.metrics().waitingEdits());
        watch("waiting_bytes", () -> volume.metrics().waitingBytes());
    }

    public String text() {
        StringBuilder text = new StringBuilder();
        counters.forEach((name, series) -> {
            text.append(type(name));
            series.forEach((labels, sum) -> text.append(PREFIX + name + "{" + labels + "} " + sum.sum() + "\n"));
        });
        readings.forEach((name, reading) -> text.append(type(name) + PREFIX + name + " " + reading.getAsLong() + "\n"));
        return text.toString();
    }

    private static String type(String name) {
        return "# TYPE " + PREFIX + name + (name.endsWith("_total") ? " counter\n" : " gauge\n");
    }
}
