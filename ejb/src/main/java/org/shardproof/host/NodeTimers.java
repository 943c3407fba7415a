package org.shardproof.host;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.Resource;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.DependsOn;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.Startup;
import jakarta.ejb.Timeout;
import jakarta.ejb.Timer;
import jakarta.ejb.TimerConfig;
import jakarta.ejb.TimerService;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.io.ReservedSpace;
import org.shardproof.node.Node;

/**
 * One EJB timer for each worker of each node. They are made afresh at every start rather than stored, because what is
 * left to do is in the databases, and so neither a redeployment nor a kill can lose one.
 */
@Singleton
@Startup
@DependsOn("NodeHost")
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class NodeTimers {
    private static final long LONGEST_WAIT_NANOS = Duration.ofSeconds(30).toNanos();

    private final long startedAt = System.nanoTime();

    private volatile List<ScheduledWorker> workers = List.of();
    private volatile boolean serving;

    @Resource
    private TimerService timers;

    @EJB
    private NodeHost host;

    @PostConstruct
    void schedule() {
        ReservedSpace reserve = new ReservedSpace(host.nodes().config().directory());
        workers = Stream.concat(
                        host.nodes().workers().stream(),
                        Stream.of(new ScheduledWorker(
                                "host",
                                new Node.Worker("reserve", Duration.ofSeconds(1), reserve::keep),
                                Clock.systemUTC(),
                                () -> true)))
                .toList();
        for (int index = 0; index < workers.size(); index++) {
            long period = workers.get(index).state().periodMillis();
            timers.createIntervalTimer(Math.min(1000, period), period, new TimerConfig(index, false));
        }
    }

    /** Timers start before the web module. They wait until it has served a request, so that no node calls it while it is half deployed. */
    @Timeout
    void fire(Timer timer) {
        if (serving || host.nodes().hasHadRequest() || System.nanoTime() - startedAt > LONGEST_WAIT_NANOS) {
            serving = true;
            workers.get((Integer) timer.getInfo()).run();
        }
    }
}
