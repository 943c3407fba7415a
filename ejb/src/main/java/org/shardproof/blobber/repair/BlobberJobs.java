package org.shardproof.blobber.repair;

import org.shardproof.core.ledger.RepairOrder;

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

    State state(long executionId);
}
