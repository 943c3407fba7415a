package org.shardproof.client.volume.store;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.write.CommitAttempts;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.client.volume.pack.Pack;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;

/**
 * Sends a long write's full packs, and commits them at checkpoints. No version names them yet, so nobody sees the write, but
 * the next one finds them if this one is interrupted.
 */
final class PackUploader implements AutoCloseable {
    private static final int UPLOADS_AT_ONCE = 2;

    /** Checkpoints grow with the write, so that they cost little and an interruption wastes a small share of it. */
    private static final int FIRST_CHECKPOINT_PACKS = 2;

    private static final int LARGEST_CHECKPOINT_PACKS = 32;
    private static final Duration CHECKPOINT_TIME = Duration.ofMinutes(1);

    private record Checkpoint(
            String id,
            Allocation allocation,
            UploadSession session,
            Instant begun,
            List<Future<ObjectChange.Put>> packs) {}

    private final Committer committer;
    private final NodeClients clients;
    private final Lease lease;
    private final boolean patient;
    private final BiFunction<UploadSession, Pack, ObjectChange.Put> upload;
    private final Deque<Future<?>> uploading = new ArrayDeque<>();
    private @Nullable Checkpoint open;
    private @Nullable Future<WriteResult> committing;
    private WriteResult committed = WriteResult.NOTHING;
    private int checkpointPacks = FIRST_CHECKPOINT_PACKS;
    private long uncommittedBytes;

    /** A {@code patient} one waits for slow blobbers, since its packs cannot be sent again to one that was left behind. */
    PackUploader(
            Committer committer,
            Lease lease,
            boolean patient,
            BiFunction<UploadSession, Pack, ObjectChange.Put> upload) {
        this.committer = committer;
        this.clients = committer.clients();
        this.lease = lease;
        this.patient = patient;
        this.upload = upload;
    }

    /** Returns once there is room for another pack in memory. */
    void send(Pack pack) {
        guarded(() -> {
            Checkpoint checkpoint = open == null ? begin() : open;
            open = checkpoint;
            uncommittedBytes += pack.size();
            Room.check(checkpoint.allocation(), uncommittedBytes, false);
            while (uploading.size() >= UPLOADS_AT_ONCE) {
                Parallel.await(uploading.remove());
            }
            Future<ObjectChange.Put> sent =
                    clients.parallel().startOrRun(() -> upload.apply(checkpoint.session(), pack));
            uploading.add(sent);
            checkpoint.packs().add(sent);
            if (checkpoint.packs().size() >= checkpointPacks
                    || clients.clock().instant().isAfter(checkpoint.begun().plus(CHECKPOINT_TIME))) {
                checkpointPacks = Math.min(LARGEST_CHECKPOINT_PACKS, 2 * checkpointPacks);
                commitOpen();
            }
        });
    }

    /** Returns when all that was sent is committed. */
    WriteResult finish() {
        guarded(() -> {
            commitOpen();
            awaitCommit();
        });
        return committed;
    }

    /** Drops what is not committed. */
    @Override
    public void close() {
        Stream.concat(uploading.stream(), Stream.ofNullable(committing)).forEach(PackUploader::awaitEnd);
        if (open != null) {
            open.session().discardOnClose();
            open.session().close();
        }
    }

    private Checkpoint begin() {
        if (committing == null) {
            committing = clients.parallel().startOrRun(() -> {
                lease.hold();
                return WriteResult.NOTHING;
            });
        }
        String id = UUID.randomUUID().toString();
        Allocation allocation = committer.allocation();
        // A checkpoint that is still on its way is not counted, so the commit's own check may be the one to refuse.
        uncommittedBytes = 0;
        UploadSession session = new UploadSession(allocation, clients, id);
        if (patient) {
            session.waitForAll();
        }
        session.open();
        return new Checkpoint(id, allocation, session, clients.clock().instant(), new ArrayList<>());
    }

    private void commitOpen() {
        Checkpoint full = open;
        if (full != null) {
            awaitCommit();
            open = null;
            committing = clients.parallel().startOrRun(() -> commit(full));
        }
    }

    private void awaitCommit() {
        if (committing != null) {
            committed = committed.plus(Parallel.await(committing));
        }
    }

    private WriteResult commit(Checkpoint checkpoint) {
        return CommitAttempts.run(
                attempt -> attempt == 1
                        ? checkpoint.session()
                        : new UploadSession(committer.allocation(), clients, checkpoint.id()),
                (session, attempt) -> {
                    session.discardOnClose();
                    checkpoint.packs().forEach(PackUploader::awaitEnd);
                    List<ObjectChange.Put> puts =
                            checkpoint.packs().stream().map(Parallel::await).toList();
                    if (attempt > 1) {
                        session.reopenWith(puts);
                    }
                    return session.commit(committer.objects(), tree -> {
                        Room.check(
                                tree.allocation(),
                                puts.stream()
                                        .mapToLong(put -> put.content().size())
                                        .sum(),
                                false);
                        return List.copyOf(puts);
                    });
                });
    }

    /** The blobbers that dropped out may be back, or may only have been slow. */
    private void guarded(Runnable work) {
        try {
            work.run();
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.TOO_FEW_BLOBBERS && !patient ? new StartAgainException(e) : e;
        }
    }

    private static boolean awaitEnd(Future<?> task) {
        try {
            Parallel.await(task);
            return true;
        } catch (ShardproofException e) {
            return false;
        }
    }
}
