package org.shardproof.ledger.sampling;

import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.sampling.SampleTask;

/**
 * Keeps a blobber's samples at the set number for each cycle, however they come to be divided into tasks. Each one that is served
 * covers its share of a cycle, and what has not been covered within the last cycle is due.
 */
record SampleRate(long cycle, long perCycle) {
    static SampleRate of(Settings settings) {
        return new SampleRate(settings.get(Setting.SAMPLING_CYCLE_ROUNDS), settings.get(Setting.SAMPLING_BLOCKS));
    }

    /** For one task, and at least one. */
    int due(long coveredUntil, long round) {
        double share = (double) (round - start(coveredUntil, round)) / cycle;
        return (int) Math.max(1, Math.min(SampleTask.MAX_SAMPLES, Math.ceil(share * perCycle)));
    }

    /** How far the blobber is covered once it has served so many samples that were drawn in that round. */
    long cover(long coveredUntil, long round, int served) {
        return Math.min(round, start(coveredUntil, round) + (long) Math.ceil((double) served * cycle / perCycle));
    }

    private long start(long coveredUntil, long round) {
        return Math.max(coveredUntil, round - cycle);
    }
}
