package org.shardproof.batch;

import jakarta.batch.operations.JobExecutionNotRunningException;
import jakarta.batch.operations.JobOperator;
import jakarta.batch.operations.JobSecurityException;
import jakarta.batch.operations.NoSuchJobException;
import jakarta.batch.operations.NoSuchJobExecutionException;
import jakarta.batch.runtime.BatchRuntime;
import jakarta.batch.runtime.BatchStatus;
import jakarta.batch.runtime.JobExecution;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.time.Clock;
import java.util.Properties;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.core.ledger.repair.RepairOrder;

/** Starts and watches the {@code rebuild-slot} and {@code scrub-blobber} jobs. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class BatchJobs implements BlobberJobs {
    static final String BLOBBER = "blobber";
    static final String ALLOCATION = "allocation";
    static final String REPAIR = "repair";

    private static final Logger LOG = Logger.getLogger(BatchJobs.class.getName());

    private final BatchSupervisor batch;

    public BatchJobs() {
        this(new BatchSupervisor(BatchDatabase.ofPayara(), BatchRuntime::getJobOperator, Clock.systemUTC()));
    }

    BatchJobs(BatchSupervisor batch) {
        this.batch = batch;
    }

    @Override
    public long start(String blobberName, RepairOrder order) {
        Properties parameters = new Properties();
        parameters.setProperty(BLOBBER, blobberName);
        parameters.setProperty(ALLOCATION, order.allocationId().hex());
        parameters.setProperty(REPAIR, order.id());
        parameters.setProperty("slot", Integer.toString(order.slot()));
        parameters.setProperty("reason", order.reason().wire());
        return batch.start("rebuild-slot", parameters);
    }

    @Override
    public long startScrub(String blobberName) {
        Properties parameters = new Properties();
        parameters.setProperty(BLOBBER, blobberName);
        return batch.start("scrub-blobber", parameters);
    }

    /** The blobber may have been killed between a restart and noting its id, so the newest execution is looked up. */
    @Override
    public long restart(long executionId) {
        JobOperator operator = batch.operator();
        long newest = operator.getJobExecutions(operator.getJobInstance(executionId)).stream()
                .mapToLong(JobExecution::getExecutionId)
                .reduce(executionId, Math::max);
        return state(operator.getJobExecution(newest)) == State.INTERRUPTED
                ? operator.restart(newest, operator.getParameters(newest))
                : newest;
    }

    @Override
    public void stop(long executionId) {
        try {
            batch.operator().stop(executionId);
        } catch (JobExecutionNotRunningException e) {
            LOG.log(Level.FINE, "the job had ended already", e);
        }
    }

    @Override
    public State state(long executionId, String subject) {
        try {
            JobExecution execution = batch.operator().getJobExecution(executionId);
            Properties parameters = execution.getJobParameters();
            return subject.equals(parameters.getProperty(REPAIR, parameters.getProperty(BLOBBER)))
                    ? state(execution)
                    : State.UNKNOWN;
        } catch (NoSuchJobExecutionException | JobSecurityException e) {
            // An execution from before the application was undeployed belongs to nobody.
            return State.UNKNOWN;
        } catch (RuntimeException e) {
            // The blobber then tries to start a job, and counts the failure.
            LOG.log(Level.FINE, "cannot look up execution " + executionId, e);
            batch.checkSoon();
            return State.UNKNOWN;
        }
    }

    @Override
    public void maintain() {
        batch.maintain();
    }

    /** A killed execution keeps its status, so only the list of running ones tells. The status is read again after that. */
    private State state(JobExecution execution) {
        if (isRunning(execution)) {
            return State.RUNNING;
        }
        return batch.operator().getJobExecution(execution.getExecutionId()).getBatchStatus() == BatchStatus.COMPLETED
                ? State.COMPLETED
                : State.INTERRUPTED;
    }

    private boolean isRunning(JobExecution execution) {
        try {
            return batch.operator().getRunningExecutions(execution.getJobName()).contains(execution.getExecutionId());
        } catch (NoSuchJobException e) {
            return false;
        }
    }
}
