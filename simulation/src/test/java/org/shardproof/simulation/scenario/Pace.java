package org.shardproof.simulation.scenario;

import java.util.Map;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;

/**
 * The network's settings. Rounds are few and far apart, since each costs real time and waiting costs none, so that a run
 * outlasts the product's fixed times too: 30 seconds for a request or a lock, and 5 minutes for a signature.
 */
final class Pace {
    static final long ROUND_MILLIS = 5000;
    static final long ROLLBACK_MILLIS = 60_000;

    static final Settings SETTINGS = new Settings(
            false,
            Map.ofEntries(
                    Map.entry(Setting.ROUND_MILLIS, ROUND_MILLIS),
                    Map.entry(Setting.POLL_MILLIS, 10_000L),
                    Map.entry(Setting.HEALTH_PERIOD_MILLIS, 29_000L),
                    Map.entry(Setting.HEALTH_WINDOW_ROUNDS, 16L),
                    Map.entry(Setting.CHALLENGE_GAP_ROUNDS, 4L),
                    Map.entry(Setting.CHALLENGE_DEADLINE_ROUNDS, 36L),
                    Map.entry(Setting.AVAILABILITY_GAP_ROUNDS, 20L),
                    Map.entry(Setting.AVAILABILITY_DEADLINE_ROUNDS, 40L),
                    Map.entry(Setting.AVAILABILITY_TIMEOUT_MILLIS, 110_000L),
                    Map.entry(Setting.AVAILABILITY_PATIENCE_MILLIS, 10_000L),
                    Map.entry(Setting.AVAILABILITY_COOLING_ROUNDS, 40L),
                    Map.entry(Setting.SEAL_GRACE_ROUNDS, 24L),
                    Map.entry(Setting.OFFLINE_GRACE_ROUNDS, 12L),
                    Map.entry(Setting.OFFLINE_REMOVAL_ROUNDS, 600L),
                    Map.entry(Setting.SAMPLING_CYCLE_ROUNDS, 20L),
                    Map.entry(Setting.SAMPLING_BLOCKS, 2L),
                    Map.entry(Setting.SAMPLING_FREQUENCY_MILLIS, 10_000L),
                    Map.entry(Setting.SAMPLING_RECHECK_SAMPLES, 3L),
                    Map.entry(Setting.SCRUB_PERIOD_MILLIS, 150_000L),
                    Map.entry(Setting.REPAIR_RETRY_MILLIS, 10_000L),
                    Map.entry(Setting.SYNC_PERIOD_MILLIS, 40_000L),
                    Map.entry(Setting.STAGING_EXPIRY_MILLIS, 240_000L),
                    Map.entry(Setting.ROLLBACK_WINDOW_MILLIS, ROLLBACK_MILLIS),
                    Map.entry(Setting.CHECKPOINT_ROUNDS, 50L)));

    private Pace() {}
}
