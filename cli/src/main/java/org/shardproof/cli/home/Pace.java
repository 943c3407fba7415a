package org.shardproof.cli.home;

import java.util.Locale;

/** How often a network's timers fire. It lasts for one run of the server. */
public enum Pace {
    NORMAL,
    /** Every period and grace time is seconds long. */
    FAST;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
