package org.shardproof.ledger.sampling;

import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.ledger.registry.NodeEntity;

/** How long a blobber's last sample vouches for it. This counts in seconds, since disks also fail while no round is made. */
public record SampleFreshness(Settings settings, long now) {
    private static final long CYCLES = 3;
    private static final long LEAST_SECONDS = 120;
    private static final long WITHOUT_PROOFS_PER_CYCLE = 60;
    private static final long WITHOUT_PROOFS_LEAST_SECONDS = 10;

    public long seconds() {
        return Math.max(LEAST_SECONDS, CYCLES * cycleSeconds());
    }

    public boolean hasLapsed(NodeEntity blobber) {
        return age(blobber) > seconds();
    }

    /** Whether a sample was missed, while there is still time to make up for it. */
    boolean isLate(NodeEntity blobber) {
        return age(blobber) > longestWait(true);
    }

    /** The seconds after which a blobber is sampled out of turn. While no proofs run, samples are all that can find a loss. */
    long longestWait(boolean proofsRun) {
        return proofsRun
                ? seconds() * (CYCLES - 1) / CYCLES
                : Math.max(WITHOUT_PROOFS_LEAST_SECONDS, cycleSeconds() / WITHOUT_PROOFS_PER_CYCLE) - 1;
    }

    /** A clock that was set back must not make a sample last. */
    private long age(NodeEntity blobber) {
        return Math.abs(now - blobber.checkedAt());
    }

    private long cycleSeconds() {
        return settings.get(Setting.SAMPLING_CYCLE_ROUNDS) * settings.get(Setting.ROUND_MILLIS) / 1000;
    }
}
