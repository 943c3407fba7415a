package org.shardproof.client.objects.write;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.RemotePath;

/**
 * One write to an allocation's blobbers: it stages objects and other changes, and commits them. The blobbers' routes call
 * it a connection. A blobber that fails drops out, and the write ends if too few are left.
 */
public final class UploadSession implements AutoCloseable {
    private final String id;
    private final Allocation allocation;
    private final NodeClients clients;
    private final boolean encrypted;
    private final Participants participants;
    /** Two processes with the same put share a session, but must not share its lock. */
    private final WriteLock lock;

    private final Map<Hash, Map<Participant, BlobberReplies.Uploaded>> uploaded = new HashMap<>();
    /** A blobber drops the session with its commit. */
    private final Set<Participant> committed = ConcurrentHashMap.newKeySet();

    private boolean opened;
    private volatile boolean connected;
    private boolean discardStaged;

    /** A session with a random id, which cannot be resumed. */
    public UploadSession(Allocation allocation, NodeClients clients) {
        this(allocation, clients, UUID.randomUUID().toString());
    }

    /** A later session with the same id finds what this one has staged. */
    public UploadSession(Allocation allocation, NodeClients clients, String id) {
        this.id = id;
        this.allocation = allocation;
        this.clients = clients;
        // The ledger must not be able to turn encryption off, by passing the allocation off as a Züs client's.
        this.encrypted = allocation.isEncrypted() || !allocation.isRecorded();
        this.participants =
                new Participants(allocation, allocation.blobberDetails(), allocation.writeQuorum(), clients);
        this.lock = new WriteLock(participants, clients.parallel());
    }

    Participants participants() {
        return participants;
    }

    String id() {
        return id;
    }

    AllocationId allocationId() {
        return allocation.id();
    }

    /** Opens the session so that what it stages outlives a failure. Returns whether it was open already. */
    public boolean open() {
        opened = true;
        Map<Participant, BlobberReplies.SessionState> replies =
                each(participant -> participant.client().connect(id));
        replies.forEach((participant, reply) -> reply.uploads()
                .forEach(file -> uploaded.computeIfAbsent(file.pathHash(), any -> new HashMap<>())
                        .put(participant, file)));
        // One blobber may have missed the end of a put that was finished.
        return replies.values().stream()
                        .filter(BlobberReplies.SessionState::resumed)
                        .count()
                > participants.all().size() / 2;
    }

    /** Restarts the time after which blobbers clear an idle session. */
    public void keepAlive() {
        participants.ask(live(), participant -> participant.client().connect(id));
    }

    /** From here on, what is staged is of no use to another try. */
    public void discardOnClose() {
        discardStaged = true;
    }

    /** The commit did not count after all, so what blobbers still have spares the next try its uploads. */
    void keepStaged() {
        discardStaged = false;
    }

    /** How far each blobber had come with a file when the session was opened. */
    Map<Participant, BlobberReplies.Uploaded> uploaded(RemotePath path) {
        return uploaded.getOrDefault(path.lookupHash(allocation.id()), Map.of());
    }

    /** Stages a change that carries no data. */
    public ObjectChange stage(ObjectChange change) {
        each(participant -> {
            if (change instanceof ObjectChange.Mkdir mkdir) {
                return participant.client().mkdir(id, mkdir.path());
            } else if (change instanceof ObjectChange.Remove remove) {
                return participant.client().delete(id, remove.path());
            } else if (change instanceof ObjectChange.Move move) {
                return participant.client().move(id, move.from(), move.to());
            }
            ObjectChange.Copy copy = (ObjectChange.Copy) change;
            return participant.client().copy(id, copy.from(), copy.to());
        });
        return change;
    }

    /** Codes an object and stages its shards. {@code thumbnail} may be empty, and {@code done} is told of each step's bytes. */
    public StagedObject upload(ObjectSource source, byte[] thumbnail, LongConsumer done) {
        try (WindowSizer windows = new WindowSizer(layout(), hasPrimary(), clients.clock())) {
            return upload(source, thumbnail, windows, done);
        }
    }

    /** For one of a series of objects, whose windows go on growing from one to the next. */
    public StagedObject upload(ObjectSource source, byte[] thumbnail, WindowSizer windows, LongConsumer done) {
        ShardproofException.require(
                source.isOpaque() || !encrypted,
                ErrorCode.INVALID_OPERATION,
                "allocation " + allocation.id() + " takes only what is encrypted");
        if (hasPrimary() && !opened && !connected) {
            // Secondaries take the primary's pieces only into a session that the owner has begun with them.
            each(participant -> participant.client().connect(id));
            connected = true;
        }
        return new ObjectUpload(source, thumbnail, windows, this, clients).run(done);
    }

    /** Opens a session that an earlier try has filled, for objects that cannot be sent again. A blobber that lacks one drops out. */
    public void reopenWith(List<ObjectChange.Put> staged) {
        open();
        each(participant -> {
            for (ObjectChange.Put put : staged) {
                BlobberReplies.Uploaded held = uploaded(put.path()).get(participant);
                ShardproofException.require(
                        held != null
                                && held.validationRoot()
                                        .equals(put.content()
                                                .roots(participant.slot())
                                                .validationRoot()),
                        ErrorCode.SHARD_MISSING,
                        participant.name() + ": no longer has what was staged");
            }
            return participant;
        });
    }

    /** From here on no blobber is left behind for being slow. */
    public void waitForAll() {
        participants.waitForAll();
    }

    /** Commits changes that were staged in this session. Call it within {@link CommitAttempts}, which repeats a lost race. */
    public WriteResult commit(List<ObjectChange> staged) {
        Allocation base = lockAndRecover();
        return new Commit(this, clients).run(base, () -> new VerifiedTree(clients.ledger(), base), tree -> staged);
    }

    /** For changes that depend on the tree. {@code staging} gets it under the lock, and returns all that is staged, or nothing. */
    public WriteResult commit(ObjectTree objects, Function<VerifiedTree, List<ObjectChange>> staging) {
        Allocation base = lockAndRecover();
        return new Commit(this, clients).run(base, () -> objects.at(base), staging);
    }

    /**
     * Takes the write lock, rolls back what a dead writer left, and returns the allocation as it then is. The lock comes
     * first, or a live writer's commit would be taken for a dead one's.
     */
    public Allocation lockAndRecover() {
        lock.acquire();
        requireQuorum();
        return new CommitRecovery(this, clients).recover();
    }

    void confirmLock() {
        lock.confirm();
        requireQuorum();
    }

    WriteLock lock() {
        return lock;
    }

    /** A blobber's latest marker, before this session has sent any. The one that came with the lock will do if it is the version's. */
    Optional<WriteMarker> markerBefore(Participant participant, Allocation base) {
        PublicKey ledgerKey = clients.ledger().key();
        return lock.grantOf(participant)
                .map(grant -> participant.verifiedMarker(grant.latestWriteMarker(), base, ledgerKey))
                .filter(marker -> participant.isAt(base.version(), marker))
                .orElseGet(() -> participant.latestMarker(base, ledgerKey));
    }

    void commitOn(Participant participant, WriteMarker marker, Map<RemotePath, String> fileIds) {
        participant.client().commit(id, marker, fileIds);
        committed.add(participant);
    }

    Layout layout() {
        return allocation.layout();
    }

    boolean hasPrimary() {
        return allocation.hasPrimary();
    }

    /** Empty if there is none, or once it has dropped out. */
    Optional<Participant> primary() {
        return live().stream().filter(Participant::isPrimary).findFirst();
    }

    List<Participant> live() {
        return participants.live();
    }

    /** Calls every blobber that is still in, side by side, and returns the answers of those that stay in. */
    <V> Map<Participant, V> each(Function<Participant, V> call) {
        Map<Participant, V> answers = participants.each(call);
        requireQuorum();
        return answers;
    }

    void drop(Participant participant, ShardproofException failure) {
        participants.drop(participant, failure);
    }

    void requireQuorum() {
        long left =
                live().stream().filter(participant -> !participant.isPrimary()).count();
        if (left < allocation.writeQuorum()) {
            throw new ShardproofException(
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "a write needs " + allocation.writeQuorum() + " of " + layout().slots() + " blobbers, and only "
                            + left + " can take it: " + String.join("; ", problems()));
        }
    }

    List<String> problems() {
        return participants.problems();
    }

    /** Frees locks, and staged data that cannot be resumed. Failing to is harmless: both expire. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void close() {
        lock.stopRenewing();
        List<Participant> reachable = participants.reachable();
        // One that hangs is told too, since it may only be slow, but nobody waits for it.
        participants.all().stream()
                .filter(participant -> !reachable.contains(participant))
                .forEach(participant -> clients.parallel().startOrRun(() -> releaseAndDiscard(participant)));
        participants.ask(reachable, this::releaseAndDiscard);
    }

    private Participant releaseAndDiscard(Participant participant) {
        lock.release(participant);
        if ((discardStaged || !opened) && !committed.contains(participant)) {
            participant.client().abandon(id);
        }
        return participant;
    }
}
