package org.shardproof.blobber.verify;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.loss.LossReporter;
import org.shardproof.blobber.read.ReadPayments;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.UncachedFile;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

/**
 * Answers an owner's probes from the disk itself. It works on two requests at a time, each of a bounded size, so that owners
 * leave the disk free enough for audits.
 */
public final class Probes {
    private static final int AT_ONCE = 2;
    private static final long WAIT_SECONDS = 2;

    private final LocalSlots localSlots;
    private final ReadPayments payments;
    private final LossReporter losses;

    /** A buffer for each request that may run. It is empty until it is first needed. */
    private final BlockingQueue<ByteBuffer> turns =
            new ArrayBlockingQueue<>(AT_ONCE, true, Collections.nCopies(AT_ONCE, ByteBuffer.allocate(0)));

    public Probes(LocalSlots localSlots, ReadPayments payments, LossReporter losses) {
        this.localSlots = localSlots;
        this.payments = payments;
        this.losses = losses;
    }

    /** The bytes are paid for as those of a download are, with what {@code sessionId} has bought. */
    public List<ProbeAnswer> answer(ReadAuthorizer.Access access, Probe.Batch batch, String sessionId) {
        return inTurn(buffer -> {
            payments.charge(access, sessionId, Limits.blocks(batch.length()));
            return batch.probes().stream()
                    .map(probe -> answer(access.terms().allocationId(), probe, buffer))
                    .toList();
        });
    }

    /**
     * For an owner who says that a probe failed. The blobber checks those blocks against the roots in its own tree, and reports
     * the loss only if it finds one.
     */
    public ProbeAnswer.Admission inspect(AllocationId allocationId, Hash lookupHash, Probe probe) {
        boolean damaged = inTurn(buffer -> shardOf(allocationId, lookupHash, probe)
                // A commit may have deleted it meanwhile.
                .filter(content -> !isSound(allocationId, content, probe, buffer)
                        && localSlots.exclusively(
                                allocationId,
                                () -> shardOf(allocationId, lookupHash, probe).isPresent()))
                .isPresent());
        if (damaged) {
            losses.record(allocationId);
            try {
                losses.report();
            } catch (ShardproofException e) {
                Logger.getLogger(Probes.class.getName()).log(Level.FINE, "the scrub's worker reports it later", e);
            }
        }
        return new ProbeAnswer.Admission(damaged);
    }

    private ProbeAnswer answer(AllocationId allocationId, Probe probe, ByteBuffer buffer) {
        return read(allocationId, probe, buffer, shard -> shard.answer(probe)).orElseGet(() -> {
            String name = ShardStore.nameOf(probe.shardSize(), probe.validationRoot());
            // A commit or a rebuild may have brought it meanwhile.
            return localSlots.exclusively(allocationId, () -> localSlots.read(allocationId, local -> local.uses(name)))
                    ? read(allocationId, probe, buffer, shard -> shard.answer(probe))
                            .orElse(ProbeAnswer.without(ProbeAnswer.Status.MISSING))
                    : ProbeAnswer.without(ProbeAnswer.Status.UNKNOWN);
        });
    }

    private Optional<ShardContent> shardOf(AllocationId allocationId, Hash lookupHash, Probe probe) {
        return localSlots.read(
                allocationId,
                local -> local.tree().find(lookupHash).stream()
                        .flatMap(row -> row.entry().shards())
                        .filter(shard -> shard.size() == probe.shardSize()
                                && shard.validationRoot().equals(probe.validationRoot()))
                        .findFirst());
    }

    private boolean isSound(AllocationId allocationId, ShardContent content, Probe probe, ByteBuffer buffer) {
        return read(allocationId, probe, buffer, shard -> shard.isSoundIn(content, probe.firstBlock(), probe.blocks()))
                .orElse(false);
    }

    /** Empty if the shard cannot be read although the disk is there. */
    private <T> Optional<T> read(
            AllocationId allocationId, Probe probe, ByteBuffer buffer, Function<ShardFile, T> reading) {
        try (ShardFile shard =
                localSlots.shards().openUncached(allocationId, probe.shardSize(), probe.validationRoot(), buffer)) {
            return Optional.of(reading.apply(shard));
        } catch (IOException e) {
            throw ShardproofException.io("close the shard", e);
        } catch (ShardproofException e) {
            localSlots.shards().rethrowUnlessLost(e);
            return Optional.empty();
        }
    }

    private <T> T inTurn(Function<ByteBuffer, T> work) {
        ByteBuffer turn;
        try {
            turn = turns.poll(WAIT_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
        if (turn == null) {
            throw new ShardproofException(ErrorCode.TOO_MANY_REQUESTS, "it is busy with other checks");
        }
        try {
            turn = turn.capacity() > 0 ? turn : UncachedFile.newBuffer();
            return work.apply(turn);
        } finally {
            turns.add(turn);
        }
    }
}
