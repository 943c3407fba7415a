package org.shardproof.node;

import java.time.Duration;
import java.util.List;
import org.shardproof.core.ledger.Role;

/** A ledger, blobber or validator, as its host runs it. */
public interface Node extends AutoCloseable {
    /** Background work: a step that a timer calls once a period, and that a test can call too. */
    record Worker(String name, Duration period, Runnable step) {}

    Role role();

    NodeContext context();

    List<Worker> workers();

    /** Throws while the node cannot serve. */
    default void checkServing() {}

    /** Told that the operator has stopped the node, or started it again. */
    default void onRunning(boolean running) {}

    @Override
    default void close() {}
}
