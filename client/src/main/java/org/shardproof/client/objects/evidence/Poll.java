package org.shardproof.client.objects.evidence;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** Asks an allocation's blobbers for their evidence, all at once, and then those that a newer roster names. */
final class Poll {
    /** Longer than any request's own timeout. */
    private static final Duration UNLIMITED = Duration.ofDays(1);

    private record Ended(PieceChallenge.Party blobber, CompletableFuture<BlobberReplies.Kept> call) {}

    private final AllocationId id;
    private final NodeClients clients;
    private final List<PieceChallenge.Party> known;
    private final Map<PieceChallenge.Party, AllocationVersion> unserved;
    private final Consumer<BlobberClient> alsoAsk;
    private final Answers answers;
    private final Set<PieceChallenge.Party> asked = new LinkedHashSet<>();
    private final BlockingQueue<Ended> ended = new LinkedBlockingQueue<>();
    private int pending;

    /** A blobber's word does not count for a version whose records it has left {@code unserved}, nor if {@code alsoAsk} throws. */
    Poll(
            AllocationId id,
            NodeClients clients,
            List<PieceChallenge.Party> known,
            Map<PieceChallenge.Party, AllocationVersion> unserved,
            Consumer<BlobberClient> alsoAsk) {
        this.id = id;
        this.clients = clients;
        this.known = known;
        this.unserved = unserved;
        this.alsoAsk = alsoAsk;
        this.answers = new Answers(clients.ledger().key(), known);
    }

    /** Ends as soon as the answers can tell whether a ledger is current. */
    Answers besideLedger() {
        ask(known);
        await(Answers::areSureBesideLedger, Duration.ZERO);
        return answers;
    }

    /** Gives the slower blobbers a moment, and looks further if those that are known have been replaced. */
    Answers withoutLedger(Duration grace) {
        ask(known);
        await(Answers::areSure, grace);
        if (!answers.areSure()) {
            Discovery.from(
                            asked.stream().map(PieceChallenge.Party::url).toList(),
                            clients.wallet().id(),
                            clients)
                    .stream()
                    .filter(evidence -> evidence.allocationId().equals(id) && answers.trusts(evidence))
                    .forEach(evidence -> ask(evidence.roster().blobbers()));
            await(Answers::areSure, grace);
        }
        return answers;
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void ask(List<PieceChallenge.Party> blobbers) {
        for (PieceChallenge.Party blobber : blobbers) {
            if (asked.add(blobber)) {
                pending++;
                CompletableFuture<BlobberReplies.Kept> call = clients.parallel().startOrRun(() -> evidenceOf(blobber));
                call.whenComplete((value, failure) -> ended.add(new Ended(blobber, call)));
            }
        }
    }

    private BlobberReplies.Kept evidenceOf(PieceChallenge.Party blobber) {
        BlobberClient client = clients.blobber(id, blobber);
        BlobberReplies.Kept kept = client.evidence();
        RecordedVersion version;
        try {
            version = kept.evidence().checked(id).version();
        } catch (ShardproofException e) {
            throw new ShardproofException(ErrorCode.CORRUPT_DATA, blobber.name() + ": " + e.getMessage(), e);
        }
        ShardproofException.require(
                version == null || !version.version().equals(unserved.get(blobber)),
                ErrorCode.CORRUPT_DATA,
                blobber.name() + ": does not serve the records of its version");
        alsoAsk.accept(client);
        return kept;
    }

    private void await(Predicate<Answers> enough, Duration grace) {
        long lastUnsure = System.nanoTime();
        while (pending > 0) {
            boolean sure = enough.test(answers);
            Ended next = next(sure ? grace.minusNanos(System.nanoTime() - lastUnsure) : UNLIMITED);
            if (next == null) {
                return;
            }
            pending--;
            lastUnsure = sure ? lastUnsure : System.nanoTime();
            try {
                answers.add(next.blobber(), Parallel.await(next.call()));
            } catch (ShardproofException e) {
                answers.addFailure(next.blobber(), e.getMessage());
            }
            answers.newest().ifPresent(newest -> ask(newest.roster().blobbers()));
        }
    }

    private @Nullable Ended next(Duration patience) {
        try {
            return ended.poll(Math.max(0, patience.toNanos()), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }
}
