package org.shardproof.client.objects.write;

import java.time.Duration;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.Endorsement;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.RecordedVersion;

/** A write's last step: d+1 blobbers fetch the version that the ledger has recorded, so that it outlives the ledger. */
public final class Publication {
    /** Enough for a node that is restarting. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** For blobbers that are fetching all of the records, as after an upgrade. */
    private static final Duration PATIENCE_WHILE_FETCHING = Duration.ofMinutes(15);

    /**
     * No write is acknowledged sooner after the ledger has recorded it. So what the ledger showed a reader less than this long ago
     * has every write that is acknowledged now, and a busy reader need not ask each time.
     */
    public static final Duration LEAST_TIME = Duration.ofMillis(25);

    private static final Duration PAUSE = Duration.ofMillis(500);

    private final AllocationVersion version;
    private final NodeClients clients;

    Publication(AllocationVersion version, NodeClients clients) {
        this.version = version;
        this.clients = clients;
    }

    /** For a write that found its change made. The attempt that made it may have failed before this step. */
    public static void ofCurrent(Allocation allocation, NodeClients clients) {
        if (allocation.version().number() > 0) {
            Publication publication = new Publication(allocation.version(), clients);
            publication.run(everyone(allocation, clients), publication::update, allocation.writeQuorum());
        }
    }

    /** It frees the session's lock in the same requests. */
    void run(UploadSession session, int quorum) {
        WriteLock lock = session.lock();
        lock.stopRenewing();
        run(
                session.participants(),
                participant ->
                        checked(participant, lock.release(participant, participant.client()::updateEvidenceAndUnlock)),
                quorum);
    }

    /** Its failure has the code of a lost reply, since the change must not be made again. */
    private void run(Participants ofWrite, UnaryOperator<Participant> firstTry, int quorum) {
        long start = System.nanoTime();
        Parallel.Results<Participant, Participant> results = ofWrite.ask(ofWrite.reachable(), firstTry);
        while (holders(results) < quorum) {
            boolean fetching = results.failures().values().stream().anyMatch(e -> e.code() == ErrorCode.CONFLICT);
            if (System.nanoTime() - start > (fetching ? PATIENCE_WHILE_FETCHING : PATIENCE).toNanos()) {
                throw new ShardproofException(
                        ErrorCode.UNAVAILABLE,
                        "the ledger has recorded the change, but only " + holders(results)
                                + " blobbers have it, and it takes "
                                + quorum + " to be safe: "
                                + results.failures().values().stream()
                                        .map(ShardproofException::getMessage)
                                        .collect(Collectors.joining("; ")));
            }
            Parallel.pause(PAUSE);
            Participants now = present().orElse(ofWrite);
            results = now.ask(now.all(), this::update);
        }
        for (long left; (left = start + LEAST_TIME.toNanos() - System.nanoTime()) > 0; ) {
            Parallel.pause(Duration.ofNanos(left).plusMillis(1));
        }
    }

    /** A slot may have moved since the commit. */
    private Optional<Participants> present() {
        try {
            return Optional.of(everyone(clients.ledger().allocation(version.allocationId()), clients));
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    private static Participants everyone(Allocation allocation, NodeClients clients) {
        return new Participants(allocation, allocation.blobberDetails(), allocation.writeQuorum(), clients);
    }

    private Participant update(Participant participant) {
        return checked(participant, participant.client().updateEvidence(null));
    }

    private Participant checked(Participant participant, BlobberReplies.Kept reply) {
        AllocationEvidence kept = reply.evidence();
        String authority = clients.ledger().chain().authority();
        if (!kept.isEndorsedWith(authority)) {
            participant
                    .client()
                    .updateEvidence(Endorsement.of(version, clients.ledger().key(), authority, clients.wallet()));
        }
        RecordedVersion held = kept.version();
        ShardproofException.require(
                held != null
                        && held.number() >= version.number()
                        && kept.roster().holder(participant.id()).isPresent(),
                ErrorCode.UNAVAILABLE,
                participant.name() + ": has not got the version");
        return participant;
    }

    private static long holders(Parallel.Results<Participant, Participant> results) {
        return results.values().keySet().stream()
                .filter(participant -> !participant.isPrimary())
                .count();
    }
}
