package org.shardproof.batch;

import jakarta.batch.runtime.BatchRuntime;
import jakarta.batch.runtime.context.JobContext;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.blobber.scrub.Scrubber;
import org.shardproof.host.NodeHost;

/** Gives a scrub job's artifacts their blobber. */
@Dependent
public class CurrentScrub {
    @Inject
    private JobContext job;

    @EJB
    private NodeHost host;

    private record Opened(String blobber, Scrubber scrubber) {}

    /** Throws once the blobber is stopped or its disk is away, which ends the job at its last checkpoint. */
    ScrubScheduler scrubs() {
        return scrubsOf(opened().blobber());
    }

    Scrubber scrubber() {
        return opened().scrubber();
    }

    void setExitStatus(String status) {
        job.setExitStatus(status);
    }

    private Opened opened() {
        if (job.getTransientUserData() instanceof Opened opened) {
            return opened;
        }
        String blobber = BatchRuntime.getJobOperator()
                .getParameters(job.getExecutionId())
                .getProperty(BatchJobs.BLOBBER);
        Opened opened = new Opened(blobber, scrubsOf(blobber).open());
        job.setTransientUserData(opened);
        return opened;
    }

    private ScrubScheduler scrubsOf(String blobber) {
        return host.nodes().running(blobber, Blobber.class).scrubs();
    }
}
