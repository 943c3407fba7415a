package org.shardproof.batch;

import jakarta.batch.operations.JobExecutionNotRunningException;
import jakarta.batch.operations.JobOperator;
import jakarta.batch.operations.JobSecurityException;
import jakarta.batch.operations.NoSuchJobException;
import jakarta.batch.operations.NoSuchJobExecutionException;
import jakarta.batch.runtime.BatchRuntime;
import jakarta.batch.runtime.BatchStatus;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.Properties;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.blobber.repair.BlobberJobs;
import org.shardproof.core.ledger.RepairOrder;

/** Starts and watches the {@code rebuild-slot} and {@code scrub-blobber} jobs. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
public class BatchJobs implements BlobberJobs {
    static final String BLOBBER = "blobber";
    static final String ALLOCATION = "allocation";
    static final String REPAIR = "repair";

    private static final String JOB = "rebuild-slot";
    private static final Logger LOG = Logger.getLogger(BatchJobs.class.getName());

    private final JobOperator operator = BatchRuntime.getJobOperator();

    @Override
    public long start(String blobberName, RepairOrder order) {
        Properties parameters = new Properties();
        parameters.setProperty(BLOBBER, blobberName);
        parameters.setProperty(ALLOCATION, order.allocationId());
        parameters.setProperty(REPAIR, order.id());
        parameters.setProperty("slot", Integer.toString(order.slot()));
        parameters.setProperty("reason", order.reason().wire());
        return operator.start(JOB, parameters);
    }

    @Override
    public long startScrub(String blobberName) {
        Properties parameters = new Properties();
        parameters.setProperty(BLOBBER, blobberName);
        return operator.start("scrub-blobber", parameters);
    }

    /** The blobber may have been killed between a restart and noting its id, so the newest execution is looked up. */
    @Override
    public long restart(long executionId) {
        long newest = operator.getJobExecutions(operator.getJobInstance(executionId)).stream()
                .mapToLong(execution -> execution.getExecutionId())
                .reduce(executionId, Math::max);
        return state(newest) == State.INTERRUPTED ? operator.restart(newest, operator.getParameters(newest)) : newest;
    }

    @Override
    public void stop(long executionId) {
        try {
            operator.stop(executionId);
        } catch (JobExecutionNotRunningException e) {
            LOG.log(Level.FINE, "the job had ended already", e);
        }
    }

    /** A killed execution keeps the status STARTED, so only the list of running ones tells. */
    @Override
    public State state(long executionId) {
        try {
            if (isRunning(executionId)) {
                return State.RUNNING;
            }
            return operator.getJobExecution(executionId).getBatchStatus() == BatchStatus.COMPLETED
                    ? State.COMPLETED
                    : State.INTERRUPTED;
        } catch (NoSuchJobExecutionException | JobSecurityException e) {
            // An execution from before the application was undeployed belongs to nobody.
            return State.UNKNOWN;
        }
    }

    private boolean isRunning(long executionId) {
        try {
            return operator.getRunningExecutions(
                            operator.getJobExecution(executionId).getJobName())
                    .contains(executionId);
        } catch (NoSuchJobException e) {
            return false;
        }
    }
}
