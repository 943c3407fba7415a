package org.shardproof.core.config;

import java.time.Duration;
import java.util.Map;

/** The value of every {@link Setting}. */
public record Settings(boolean fast, Map<Setting, Long> overrides) {

    public long get(Setting setting) {
        return overrides.getOrDefault(setting, setting.standard(fast));
    }

    public Duration period(Setting millis) {
        return Duration.ofMillis(get(millis));
    }
}
