package org.shardproof.simulation.ambient;

import java.security.SecureRandom;

/** Stands in for the system's source of keys, so that a wallet that a command makes is the same in every run. */
public final class SeededRandom extends SecureRandom {
    private static final long serialVersionUID = 1;

    @Override
    public void nextBytes(byte[] bytes) {
        World.current().random().nextBytes(bytes);
    }
}
