package org.shardproof.core;

/** How far a sample, a rebuild or a scrub has come. */
public enum TaskState {
    PENDING,
    HANDLING,
    SUCCESS,
    ERROR;

    public boolean hasEnded() {
        return this == SUCCESS || this == ERROR;
    }
}
