package org.shardproof.node.worker;

import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;

/** Registers a blobber or validator with the ledger, and then keeps saying that it is up. */
public final class Heartbeat {
    private static final Logger LOG = Logger.getLogger(Heartbeat.class.getName());

    private final NodeContext node;
    private final Input registration;
    private final Supplier<Input> healthCheck;
    private final TransactionSender sender;

    private boolean running = true;
    private Instant lastBeat = Instant.MIN;
    private @Nullable Input lastSent;

    /** {@code healthCheck} gives what the node has to say of itself now. A change in that is sent at once. */
    public Heartbeat(NodeContext node, Input registration, Supplier<Input> healthCheck) {
        this.node = node;
        this.registration = registration;
        this.healthCheck = healthCheck;
        this.sender = new TransactionSender(node.ledger());
    }

    public Node.Worker worker() {
        return new Node.Worker("health", node.settings().period(Setting.POLL_MILLIS), this::step);
    }

    /** Tells the ledger at once, so that nobody waits out the health window. */
    public synchronized void setRunning(boolean nowRunning) {
        running = nowRunning;
        lastBeat = Instant.MIN;
        try {
            node.ledger().submit(nowRunning ? healthCheck.get() : new Input.GoOffline());
        } catch (ShardproofException e) {
            LOG.log(Level.WARNING, "{0} could not tell the ledger: {1}", new Object[] {node.name(), e.getMessage()});
        }
    }

    public synchronized void beatNow() {
        lastBeat = Instant.MIN;
        step();
    }

    private synchronized void step() {
        Instant now = node.clock().instant();
        Input report = healthCheck.get();
        // abs() keeps the beat going when the clock is set back.
        boolean due = !report.equals(lastSent)
                || Duration.between(lastBeat, now)
                                .abs()
                                .compareTo(node.settings().period(Setting.HEALTH_PERIOD_MILLIS))
                        >= 0;
        if (!running || !due) {
            return;
        }
        // Asked each time, since a ledger that is restored from a backup may have forgotten.
        if (node.ledger().provider(node.id()).isPresent()) {
            sender.forget("registration");
            node.ledger().submit(report);
            lastBeat = now;
            lastSent = report;
        } else {
            sender.send("registration", registration);
        }
    }
}
