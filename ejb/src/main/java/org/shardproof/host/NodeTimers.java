package org.shardproof.host;

import static java.util.Objects.requireNonNull;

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
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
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
    @Resource
    private TimerService timers;

    @EJB
    private NodeHost host;

    private final Map<String, WorkerRun> runs = new ConcurrentHashMap<>();

    @PostConstruct
    void schedule() {
        HostedNodes nodes = host.nodes();
        for (Node node : nodes.all()) {
            String name = node.context().name();
            for (Node.Worker worker : node.workers()) {
                String key = name + "/" + worker.name();
                runs.put(key, new WorkerRun(key, worker.step(), () -> nodes.isRunning(name)));
                timers.createIntervalTimer(
                        Math.min(1000, worker.period().toMillis()),
                        worker.period().toMillis(),
                        new TimerConfig(key, false));
            }
        }
    }

    @Timeout
    void fire(Timer timer) {
        requireNonNull(runs.get(String.valueOf(timer.getInfo()))).run();
    }
}
