package org.shardproof.core.config;

import java.time.Duration;
import java.util.Map;

/** The value of every {@link Setting}. */
public record Settings(boolean fast, Map<Setting, Long> overrides) {

    public long get(Setting setting) {
        return overrides.getOrDefault(setting, setting.standard(fast));
    }

    /** How long that many rounds take at the set pace. */
    public Duration rounds(Setting rounds) {
        return period(Setting.ROUND_MILLIS).multipliedBy(get(rounds));
    }

    public Duration period(Setting millis) {
        return Duration.ofMillis(get(millis));
    }
}
