package org.shardproof.client.volume.store;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.RemotePath;

/**
 * Tells a prune that a long write is under way, so that it leaves the packs alone which no version names yet. It only spares
 * the writer a second try: the epoch is what keeps the two apart.
 */
final class Lease implements AutoCloseable {
    /** Far more than its life, since the ledger's clock may be set back. */
    static final Duration LONGEST = Duration.ofDays(2);

    private static final Duration RENEWAL = Duration.ofSeconds(30);
    private static final Duration LIFE = Duration.ofMinutes(2);

    private final RemotePath path = ObjectNames.LEASES.child(ObjectId.random().toString());
    private final Committer committer;
    private final Supplier<Instant> time;
    private final Consumer<VerifiedTree> onRenewal;
    private final BlockingQueue<Boolean> stop = new LinkedBlockingQueue<>();
    private final Future<?> renewing;
    private boolean held;
    private volatile Instant end = Instant.MIN;

    /** A write that ends within half a minute, and commits nothing before, never takes it. */
    Lease(Committer committer, Supplier<Instant> time, Consumer<VerifiedTree> onRenewal) {
        this.committer = committer;
        this.time = time;
        this.onRenewal = onRenewal;
        this.renewing = committer.clients().parallel().start(this::keepRenewing);
    }

    synchronized void hold() {
        if (!held) {
            renew();
        }
    }

    /** If so, no pack has been removed since it was last renewed. */
    boolean isInForce() {
        return time.get().isBefore(end);
    }

    /** Before the write's last commit, which is to {@link #release} it. */
    void stopRenewing() {
        stop.add(true);
        Parallel.await(renewing);
    }

    void release(Staging staging, VerifiedTree tree) {
        if (tree.find(path).isPresent()) {
            staging.remove(List.of(path));
        }
    }

    synchronized void released() {
        held = false;
    }

    @Override
    public void close() {
        stopRenewing();
        if (isHeld()) {
            attempt(() -> committer.run(this::release));
        }
    }

    private synchronized boolean isHeld() {
        return held;
    }

    private synchronized void renew() {
        AtomicReference<Instant> next = new AtomicReference<>(end);
        committer.run((staging, tree) -> {
            onRenewal.accept(tree);
            next.set(time.get().plus(LIFE));
            staging.stage(new ObjectChange.Mkdir(path, String.valueOf(next.get())));
        });
        held = true;
        end = requireNonNull(next.get());
    }

    private boolean keepRenewing() {
        try {
            while (stop.poll(RENEWAL.toMillis(), TimeUnit.MILLISECONDS) == null) {
                attempt(this::renew);
            }
            return true;
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }

    /** A lease outlasts a missed renewal, and one that is not released runs out. The write meets any lasting fault itself. */
    private static boolean attempt(Runnable commit) {
        try {
            commit.run();
            return true;
        } catch (ShardproofException e) {
            return false;
        }
    }
}
