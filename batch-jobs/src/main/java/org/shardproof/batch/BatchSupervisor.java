package org.shardproof.batch;

import jakarta.batch.operations.JobOperator;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;

/** Keeps Payara's Batch runtime able to run jobs: opens it once, checks its database, and replaces that when it breaks. */
final class BatchSupervisor {
    private static final Logger LOG = Logger.getLogger(BatchSupervisor.class.getName());
    private static final Duration CHECK_PERIOD = Duration.ofMinutes(1);
    private static final Duration FAILURE_SHOWN = Duration.ofMinutes(10);

    private record FailedStart(ShardproofException failure, Instant at) {}

    private final BatchDatabase database;
    private final Supplier<JobOperator> runtime;
    private final Clock clock;
    private final Set<String> logged = ConcurrentHashMap.newKeySet();
    private final AtomicInteger replacements = new AtomicInteger();
    private volatile @Nullable JobOperator operator;
    private volatile @Nullable FailedStart failedStart;

    /** A later start that succeeds does not clear it: some of the pool's connections may work while others fail. */
    private volatile @Nullable Exception breakage;

    private volatile Instant checked = Instant.EPOCH;
    private boolean failedLastCheck;

    BatchSupervisor(BatchDatabase database, Supplier<JobOperator> runtime, Clock clock) {
        this.database = database;
        this.runtime = runtime;
        this.clock = clock;
    }

    /**
     * There is only one. Threads that ask Payara for its first operator at the same time each get a runtime of their own,
     * which takes the jobs of the others for killed.
     */
    JobOperator operator() {
        JobOperator known = operator;
        return known == null ? open() : known;
    }

    long start(String job, Properties parameters) {
        int generation = replacements.get();
        try {
            long execution = operator().start(job, parameters);
            failedStart = null;
            return execution;
        } catch (RuntimeException e) {
            ShardproofException failure = failure("cannot start the job " + job, e);
            if (causes(e).noneMatch(SQLException.class::isInstance)) {
                failedStart = new FailedStart(failure, clock.instant());
            } else if (generation == replacements.get()) {
                breakage = e;
            }
            throw failure;
        }
    }

    void checkSoon() {
        checked = Instant.EPOCH;
    }

    /** Throws while jobs cannot be run, and once for a database that it has replaced. */
    synchronized void maintain() {
        operator();
        Exception broken = breakage;
        if (broken != null) {
            throw replace(broken);
        }
        if (!isWithin(CHECK_PERIOD, checked)) {
            check();
        }
        FailedStart failed = failedStart;
        if (failed != null && isWithin(FAILURE_SHOWN, failed.at())) {
            throw failed.failure();
        }
        logged.clear();
    }

    /** A runtime that first meets a broken database stays useless until the server restarts, so that is checked before. */
    private synchronized JobOperator open() {
        JobOperator opened = operator;
        if (opened == null) {
            try {
                discardIfUnreadable();
                opened = runtime.get();
                database.noteSchema();
            } catch (SQLException | IOException | RuntimeException e) {
                throw failure("cannot open Payara's Batch database", e);
            }
            operator = opened;
        }
        return opened;
    }

    private void discardIfUnreadable() throws IOException, SQLException {
        try {
            database.check();
        } catch (SQLException e) {
            LOG.log(Level.WARNING, "Payara's Batch database is broken, and is made anew", e);
            database.recreate(clock.instant());
        }
    }

    /** One failure may be a lock that a busy job held for too long. */
    private void check() {
        try {
            database.check();
            database.purge(clock.instant());
            checked = clock.instant();
            failedLastCheck = false;
        } catch (SQLException e) {
            if (failedLastCheck) {
                throw replace(e);
            }
            failedLastCheck = true;
            throw failure("Payara's Batch database fails", e);
        }
    }

    private ShardproofException replace(Exception cause) {
        try {
            database.recreate(clock.instant());
        } catch (SQLException | IOException e) {
            return failure("Payara's Batch database is broken, and cannot be made anew", e);
        }
        replacements.incrementAndGet();
        breakage = null;
        failedLastCheck = false;
        return failure("Payara's Batch database was broken, and has been made anew", cause);
    }

    private boolean isWithin(Duration period, Instant since) {
        return Duration.between(since, clock.instant()).abs().compareTo(period) < 0;
    }

    /** An outage fails every tick in the same way; the log gets it once. */
    private ShardproofException failure(String what, Exception cause) {
        LOG.log(logged.add(what) ? Level.WARNING : Level.FINE, what, cause);
        return new BatchFailure(what, cause);
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
    }
}
