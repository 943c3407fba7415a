package org.shardproof.blobber.job;

import org.shardproof.core.ledger.repair.RepairOrder;

/** Runs rebuilds and scrubs as jobs that keep a checkpoint. Executions are known by their ids. */
public interface BlobberJobs {
    enum State {
        RUNNING,
        COMPLETED,
        /** Failed, stopped or killed; it can be restarted. */
        INTERRUPTED,
        /** The job repository has no record of it. */
        UNKNOWN
    }

    long start(String blobberName, RepairOrder order);

    long startScrub(String blobberName);

    /** Goes on from the last checkpoint, as a new execution. */
    long restart(long executionId);

    void stop(long executionId);

    /**
     * {@code subject} is a rebuild's repair id, or the name of a scrub's blobber. A new job repository gives the same ids
     * out again, so an execution with another subject is unknown.
     */
    State state(long executionId, String subject);

    /** Looks after the job repository, and throws while jobs cannot be run. */
    default void maintain() {}
}
