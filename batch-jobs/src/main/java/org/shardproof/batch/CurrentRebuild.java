package org.shardproof.batch;

import jakarta.batch.runtime.BatchRuntime;
import jakarta.batch.runtime.context.JobContext;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import java.util.Properties;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.repair.SlotRebuild;
import org.shardproof.core.id.AllocationId;
import org.shardproof.host.NodeHost;

/** Gives a job's artifacts the rebuild that its parameters name. */
@Dependent
public class CurrentRebuild {
    @Inject
    private JobContext job;

    @EJB
    private NodeHost host;

    private record Opened(String blobber, SlotRebuild rebuild) {}

    /** Throws once the blobber is stopped, which ends the job at its last checkpoint. */
    SlotRebuild get() {
        if (job.getTransientUserData() instanceof Opened opened) {
            host.nodes().running(opened.blobber(), Blobber.class);
            return opened.rebuild();
        }
        Properties parameters = BatchRuntime.getJobOperator().getParameters(job.getExecutionId());
        String blobber = parameters.getProperty(BatchJobs.BLOBBER);
        SlotRebuild rebuild = host.nodes()
                .running(blobber, Blobber.class)
                .rebuilds()
                .open(
                        new AllocationId(parameters.getProperty(BatchJobs.ALLOCATION)),
                        parameters.getProperty(BatchJobs.REPAIR));
        job.setTransientUserData(new Opened(blobber, rebuild));
        return rebuild;
    }
}
