package org.shardproof.client.objects.write;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;

/**
 * An allocation's write lock on its blobbers, renewed for as long as it is held. It only spares writers a conflict: the
 * ledger's version numbers are what keeps them apart.
 */
public final class WriteLock implements AutoCloseable {
    /** A holder that has died loses the lock after 30 seconds, so this is the wait for a queue of live ones. */
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);

    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration RENEWAL = Duration.ofSeconds(8);

    private static final Duration LONGEST_QUEUE_WAIT = Duration.ofSeconds(3);

    /** How long a few blobbers may refuse what enough others grant, as they do when they have missed an unlock. */
    private static final Duration MINORITY_WAIT = Duration.ofSeconds(1);

    /** No blobber restarts, and no lock expires, in so short a time. */
    private static final Duration FRESH = Duration.ofSeconds(2);

    private final String id = UUID.randomUUID().toString();
    private final Participants participants;
    private final Parallel parallel;
    private final BlockingQueue<Boolean> stop = new LinkedBlockingQueue<>();
    private final Map<Participant, CompletableFuture<Boolean>> renewals = new ConcurrentHashMap<>();
    /** The write goes to these without their lock, since commits do not depend on it. */
    private final Set<Participant> refusing = ConcurrentHashMap.newKeySet();

    private final Map<Participant, BlobberReplies.LockState> grants = new ConcurrentHashMap<>();
    private final Set<Participant> released = ConcurrentHashMap.newKeySet();

    private long askedAt;
    private Future<?> renewing = CompletableFuture.completedFuture(0);
    private boolean asked;

    public WriteLock(Participants participants, Parallel parallel) {
        this.participants = participants;
        this.parallel = parallel;
    }

    /**
     * Takes the lock, or makes sure of it. All blobbers are asked at once, but a waiter keeps only the locks before the first
     * that is busy. So two writers queue up in slot order, instead of each holding half.
     */
    public void acquire() {
        stopRenewing();
        asked = true;
        long start = System.nanoTime();
        long since = start;
        List<Participant> before = List.of();
        for (List<Participant> busy = askAll(); !busy.isEmpty(); busy = askAll()) {
            since = busy.equals(before) ? since : System.nanoTime();
            before = busy;
            boolean few = participants.hasQuorumWithout(
                    Stream.concat(busy.stream(), refusing.stream()).toList());
            if (few && hasPassed(MINORITY_WAIT, since)) {
                refusing.addAll(busy);
                break;
            }
            List<Participant> live = participants.live();
            participants.ask(live.subList(live.indexOf(busy.get(0)) + 1, live.size()), this::release);
            ShardproofException.require(
                    !hasPassed(LONGEST_WAIT, start),
                    ErrorCode.CONFLICT,
                    "other writers have kept the allocation locked for " + LONGEST_WAIT.toMinutes() + " minutes");
            if (few) {
                Parallel.pause(POLL);
            } else {
                awaitTurn(busy.get(0));
            }
        }
        renewing = parallel.start(this::renew);
    }

    /** Makes sure of a lock that was taken some time ago. A blobber that has restarted meanwhile knows nothing of it. */
    void confirm() {
        if (hasPassed(FRESH, askedAt)) {
            acquire();
        }
    }

    /** What a blobber said when it last granted the lock. */
    Optional<BlobberReplies.LockState> grantOf(Participant participant) {
        return Optional.ofNullable(grants.get(participant));
    }

    /** Failing to free a lock is harmless, since it expires. */
    @Override
    public void close() {
        stopRenewing();
        participants.ask(participants.reachable(), this::release);
    }

    /** For a holder that has more to tell each blobber as it leaves. */
    void stopRenewing() {
        stop.add(true);
        Parallel.await(renewing);
        stop.clear();
    }

    Participant release(Participant participant) {
        if (asked && !released.contains(participant)) {
            release(participant, holder -> {
                participant.client().unlock(holder);
                return participant;
            });
        }
        return participant;
    }

    /** {@code unlock} is given the holder's id. A renewal that is still on its way would take the lock again. */
    <V> V release(Participant participant, Function<String, V> unlock) {
        CompletableFuture<Boolean> renewal = renewals.remove(participant);
        if (renewal != null) {
            Parallel.await(renewal);
        }
        V reply = unlock.apply(id);
        released.add(participant);
        return reply;
    }

    /** Returns those on which another holds it. */
    private List<Participant> askAll() {
        askedAt = System.nanoTime();
        Map<Participant, BlobberReplies.LockState> replies = participants.each(this::ask);
        grants.clear();
        replies.forEach((participant, reply) -> {
            if (reply.isGranted()) {
                grants.put(participant, reply);
            }
        });
        return replies.keySet().stream()
                .filter(participant -> !grants.containsKey(participant) && !refusing.contains(participant))
                .toList();
    }

    private BlobberReplies.LockState ask(Participant participant) {
        released.remove(participant);
        return participant.client().lock(id, participants.allocation().version().number());
    }

    /** Returns after a while in any case, so that the locks before this one are renewed. */
    private void awaitTurn(Participant participant) {
        long since = System.nanoTime();
        try {
            do {
                Parallel.pause(POLL);
            } while (!ask(participant).isGranted() && !hasPassed(LONGEST_QUEUE_WAIT, since));
        } catch (ShardproofException e) {
            participants.drop(participant, e);
        }
    }

    /** A blobber that hangs holds up no other's renewal, and a lock that was lost is not taken back out of order. */
    private boolean renew() {
        renewals.values().removeIf(Future::isDone);
        try {
            while (stop.poll(RENEWAL.toMillis(), TimeUnit.MILLISECONDS) == null) {
                for (Participant participant : participants.live()) {
                    CompletableFuture<Boolean> last = renewals.get(participant);
                    if (last == null || last.getNow(false)) {
                        renewals.put(participant, parallel.startOrRun(() -> mayStillHold(participant)));
                    }
                }
            }
            return true;
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }

    private boolean mayStillHold(Participant participant) {
        try {
            return ask(participant).isGranted();
        } catch (ShardproofException e) {
            // The lock outlasts one missed renewal.
            return true;
        }
    }

    private static boolean hasPassed(Duration time, long since) {
        return System.nanoTime() - since >= time.toNanos();
    }
}
