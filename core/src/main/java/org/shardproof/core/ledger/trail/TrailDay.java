package org.shardproof.core.ledger.trail;

import java.time.LocalDate;
import java.util.List;

/** One UTC day of an allocation, whose {@code date} is such as 2026-12-31. */
public record TrailDay(String date, Margin lowestMargin, List<Checks> checks) {
    public static final long SECONDS = 86_400;

    /** The proofs, availability challenges and samples of one blobber. One that it left unanswered has failed. */
    public record Checks(String blobber, String machine, long passed, long failed) {}

    public static LocalDate of(long unixTime) {
        return LocalDate.ofEpochDay(Math.floorDiv(unixTime, SECONDS));
    }

    public static long startOf(LocalDate day) {
        return day.toEpochDay() * SECONDS;
    }

    public static long endOf(LocalDate day) {
        return startOf(day) + SECONDS - 1;
    }
}
