package org.shardproof.gateway.browser;

import java.time.Duration;
import java.util.List;

/** Part of a list. {@code next} is what to ask for the rest with, and is empty at the end. */
record Page<T>(List<T> items, String next) {
    static final int SIZE = 200;

    /** A scan then answers with what it has found, and the page asks on. */
    static final Duration SCAN_TIME = Duration.ofSeconds(2);
}
