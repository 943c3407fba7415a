package org.shardproof.batch;

import jakarta.batch.runtime.BatchRuntime;
import jakarta.batch.runtime.context.JobContext;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.scrub.Scrubs;
import org.shardproof.host.NodeHost;

/** Gives a scrub job's artifacts their blobber. */
@Dependent
public class CurrentScrub {
    @Inject
    private JobContext job;

    @EJB
    private NodeHost host;

    /** Throws once the blobber is stopped or its disk is away, which ends the job at its last checkpoint. */
    Scrubs scrubs() {
        if (job.getTransientUserData() == null) {
            job.setTransientUserData(BatchRuntime.getJobOperator()
                    .getParameters(job.getExecutionId())
                    .getProperty(BatchJobs.BLOBBER));
        }
        return host.nodes()
                .running((String) job.getTransientUserData(), Blobber.class)
                .scrubs();
    }

    void setExitStatus(String status) {
        job.setExitStatus(status);
    }
}
