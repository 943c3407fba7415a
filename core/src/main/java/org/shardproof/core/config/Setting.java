package org.shardproof.core.config;

import java.util.Locale;

/** A period or threshold, with its value at the normal and at the fast pace. The key is the name in lower case, dotted. */
public enum Setting {
    ROUND_MILLIS(1000, 500),
    POLL_MILLIS(2000, 500),
    POLL_IDLE_MILLIS(10_000, 500),
    HEALTH_PERIOD_MILLIS(30_000, 3000),
    HEALTH_WINDOW_ROUNDS(120, 30),
    CHALLENGE_ENABLED(1, 1),
    CHALLENGE_GAP_ROUNDS(10, 1),
    CHALLENGE_PERIOD_ROUNDS(1800, 600),
    CHALLENGE_DEADLINE_ROUNDS(1200, 60),
    CHALLENGE_VALIDATORS(3, 3),
    CHALLENGE_UNANSWERED_LIMIT(3, 3),
    CHALLENGE_WORKERS(4, 4),
    AVAILABILITY_GAP_ROUNDS(60, 20),
    AVAILABILITY_DEADLINE_ROUNDS(600, 100),
    /** Longer than the health window, so that a blobber that has crashed is seen to be offline first. */
    AVAILABILITY_TIMEOUT_MILLIS(180_000, 20_000),
    AVAILABILITY_PATIENCE_MILLIS(20_000, 2000),
    AVAILABILITY_COOLING_ROUNDS(14_400, 60),
    SEAL_GRACE_ROUNDS(600, 60),
    OFFLINE_GRACE_ROUNDS(14_400, 60),
    OFFLINE_REBUILD_PERCENT(10, 10),
    OFFLINE_REMOVAL_ROUNDS(172_800, 600),
    OFFLINE_FORFEIT_PERCENT(100, 100),
    POOL_FAILURE_PERCENT(5, 5),
    MASS_FAILURE_PERCENT(50, 50),
    SAMPLING_CYCLE_ROUNDS(3600, 30),
    /** Any six hours hold five whole cycles, and 0.99 to the power of 5 times 64 is 4%. */
    SAMPLING_BLOCKS(64, 2),
    SAMPLING_FREQUENCY_MILLIS(5000, 1000),
    SAMPLING_THREADS(4, 4),
    SAMPLING_TIMEOUT_MILLIS(10_000, 5000),
    SAMPLING_RECHECK_SAMPLES(100, 100),
    SCRUB_PERIOD_MILLIS(604_800_000, 300_000),
    SCRUB_BYTES_PER_SECOND(32 << 20, 256 << 20),
    REPAIR_SPREAD(100, 100),
    REPAIR_PARALLEL_TASKS(12, 12),
    REPAIR_TIMEOUT_MILLIS(5000, 5000),
    REPAIR_DEADLINE_ROUNDS(604_800, 3600),
    REPAIR_STALL_ROUNDS(600, 120),
    REPAIR_RETRY_MILLIS(30_000, 3000),
    SYNC_PERIOD_MILLIS(60_000, 5000),
    STAGING_EXPIRY_MILLIS(86_400_000, 3_600_000),
    /** A day at either pace: when it ends, what the commit replaced is deleted. */
    ROLLBACK_WINDOW_MILLIS(86_400_000, 86_400_000),
    /** 30 days at either pace: when it ends, files are deleted. */
    EXPIRY_GRACE_ROUNDS(2_592_000, 5_184_000),
    /** A week at either pace: when it ends, files are deleted. */
    CANCEL_GRACE_ROUNDS(604_800, 1_209_600),
    /** A week at either pace. */
    TRASH_MILLIS(604_800_000, 604_800_000),
    NOTICE_ALERT_PERCENT(20, 20),
    CHECKPOINT_ROUNDS(21_600, 120),
    RETENTION_ROUNDS(259_200, 7200),
    BACKUP_PERIOD_MILLIS(21_600_000, 600_000),
    BACKUP_COPIES(3, 3),
    ALERTS_PERIOD_MILLIS(30_000, 3000),
    REQUESTS_PER_SECOND(500, 500),
    /** Room for two of the largest shards. */
    STAGING_MIB(2 << 20, 2 << 20),
    PRIVATE_ADDRESSES(1, 1),
    OPEN_ADMISSION(0, 0),
    UNSIGNED_LISTS(0, 0);

    private final long normal;
    private final long fast;

    Setting(long normal, long fast) {
        this.normal = normal;
        this.fast = fast;
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT).replace('_', '.');
    }

    public boolean isPercent() {
        return name().endsWith("_PERCENT");
    }

    /** A switch is 0 or 1, and a percentage 0 to 100. Any other setting is above 0. */
    public boolean isSwitch() {
        return this == UNSIGNED_LISTS
                || this == CHALLENGE_ENABLED
                || this == OPEN_ADMISSION
                || this == PRIVATE_ADDRESSES;
    }

    long standard(boolean fastPace) {
        return fastPace ? fast : normal;
    }
}
