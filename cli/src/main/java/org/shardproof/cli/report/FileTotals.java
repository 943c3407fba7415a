package org.shardproof.cli.report;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ledger.trail.TrailDay;

/** Sums up a report's files as they pass, and keeps as many as its page shows. */
public final class FileTotals {
    static final int SHOWN = 10_000;

    private final List<ReportData.File> shown = new ArrayList<>();
    private final List<ReportData.File> shownSuspects = new ArrayList<>();
    private final NavigableMap<LocalDate, Long> sampledOn = new TreeMap<>();
    private final NavigableMap<LocalDate, Long> readOn = new TreeMap<>();
    private long files;
    private long bytes;
    private long withData;
    private long notChecked;
    private long suspects;

    void add(ReportData.File file) {
        files++;
        bytes += file.size();
        if (shown.size() < SHOWN) {
            shown.add(file);
        }
        if (file.isSuspect() && suspects++ < SHOWN) {
            shownSuspects.add(file);
        }
        if (file.hasData()) {
            withData++;
            notChecked += file.lastSampled() == null && file.lastRead() == null && !file.isSuspect() ? 1 : 0;
            count(file.lastSampled(), sampledOn);
            count(file.lastRead(), readOn);
        }
    }

    public long files() {
        return files;
    }

    public long bytes() {
        return bytes;
    }

    public long notChecked() {
        return notChecked;
    }

    /** Those in which damage was found, and that have not been read in full since. */
    public long suspects() {
        return suspects;
    }

    long withData() {
        return withData;
    }

    long sampledSince(LocalDate day) {
        return since(day, sampledOn);
    }

    long readSince(LocalDate day) {
        return since(day, readOn);
    }

    List<ReportData.File> shown() {
        return shown;
    }

    List<ReportData.File> shownSuspects() {
        return shownSuspects;
    }

    private static void count(@Nullable Long time, NavigableMap<LocalDate, Long> days) {
        if (time != null) {
            days.merge(TrailDay.of(time), 1L, Long::sum);
        }
    }

    private static long since(LocalDate day, NavigableMap<LocalDate, Long> days) {
        return days.tailMap(day).values().stream().mapToLong(Long::longValue).sum();
    }
}
