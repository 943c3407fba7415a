package org.shardproof.simulation.time;

import java.time.Clock;

/** One process, from its start to its crash. A dead one reaches neither disk nor network, and ends at its next wait. */
public final class Life {
    /** Unwinds a dead process's threads. */
    public static final class Ended extends Error {
        private static final long serialVersionUID = 1;

        Ended() {
            super("the process is dead", null, false, false);
        }
    }

    private final String name;
    private final Clock clock;
    private boolean alive = true;

    public Life(String name, Clock clock) {
        this.name = name;
        this.clock = clock;
    }

    public String name() {
        return name;
    }

    public Clock clock() {
        return clock;
    }

    public boolean isAlive() {
        return alive;
    }

    public void end() {
        alive = false;
    }
}
