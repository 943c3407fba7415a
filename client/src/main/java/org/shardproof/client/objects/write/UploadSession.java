package org.shardproof.client.objects.write;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.shardproof.client.cipher.FileEncryption;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.RemotePath;

/** One write's connection to an allocation's blobbers. A blobber that fails drops out; too few left ends the write. */
public final class UploadSession implements AutoCloseable {
    private final String id;
    private final Allocation allocation;
    private final NodeClients clients;
    private final boolean encrypted;
    private final Participants members;
    /** Two processes with the same put share a connection, but must not share its lock. */
    private final WriteLock lock;

    private final Map<String, Map<Participant, BlobberReplies.Uploaded>> uploaded = new HashMap<>();
    private boolean opened;
    private boolean spent;

    /** One that no later try will look for. */
    public UploadSession(Allocation allocation, NodeClients clients) {
        this(allocation, clients, UUID.randomUUID().toString());
    }

    public UploadSession(Allocation allocation, NodeClients clients, String id) {
        this.id = id;
        this.allocation = allocation;
        this.clients = clients;
        // No word of the ledger's alone may turn encryption off.
        this.encrypted = allocation.isEncrypted() || !allocation.isRecorded();
        this.members = new Participants(allocation, allocation.blobberDetails(), allocation.writeQuorum(), clients);
        this.lock = new WriteLock(members, clients.parallel());
    }

    Participants members() {
        return members;
    }

    String id() {
        return id;
    }

    String allocationId() {
        return allocation.id();
    }

    /** Opens the connection so that what it stages outlives a failure. Returns whether it was open already. */
    public boolean open() {
        opened = true;
        Map<Participant, BlobberReplies.SessionState> replies =
                each(member -> member.client().connect(id));
        replies.forEach((member, reply) -> reply.uploads()
                .forEach(file -> uploaded.computeIfAbsent(file.pathHash(), any -> new HashMap<>())
                        .put(member, file)));
        // One blobber may have missed the end of a put that was finished.
        return replies.values().stream()
                        .filter(BlobberReplies.SessionState::resumed)
                        .count()
                > members.all().size() / 2;
    }

    /** Restarts the time after which blobbers clear an idle connection. */
    public void keepAlive() {
        members.ask(live(), member -> member.client().connect(id));
    }

    /** From here on, what is staged is of no use to another try. */
    public void spend() {
        spent = true;
    }

    /** The commit did not count after all, so what blobbers still have spares the next try its uploads. */
    void keepStaged() {
        spent = false;
    }

    /** How far each blobber had come with a file when the connection was opened. */
    Map<Participant, BlobberReplies.Uploaded> uploaded(String path) {
        return uploaded.getOrDefault(RemotePath.lookupHash(allocation.id(), path), Map.of());
    }

    /** Stages a change that carries no data. */
    public ObjectChange stage(ObjectChange change) {
        each(member -> {
            if (change instanceof ObjectChange.Mkdir mkdir) {
                return member.client().mkdir(id, mkdir.path());
            } else if (change instanceof ObjectChange.Remove remove) {
                return member.client().delete(id, remove.path());
            } else if (change instanceof ObjectChange.Move move) {
                return member.client().move(id, move.from(), move.to());
            }
            ObjectChange.Copy copy = (ObjectChange.Copy) change;
            return member.client().copy(id, copy.from(), copy.to());
        });
        return change;
    }

    void lock() {
        lock.acquire();
        requireQuorum();
    }

    Layout layout() {
        return allocation.layout();
    }

    boolean hasPrimary() {
        return allocation.hasPrimary();
    }

    FileEncryption encryptionOf(LocalTree.Entry file) {
        return encrypted
                ? FileEncryption.of(clients.wallet(), allocation.id(), file.remote(), file.size(), file.modified())
                : FileEncryption.NONE;
    }

    /** Empty if there is none, or once it has dropped out. */
    Optional<Participant> primary() {
        return live().stream().filter(Participant::isPrimary).findFirst();
    }

    List<Participant> live() {
        return members.live();
    }

    /** Calls every blobber that is still in, side by side, and returns the answers of those that stay in. */
    <V> Map<Participant, V> each(Function<Participant, V> call) {
        Map<Participant, V> answers = members.each(call);
        requireQuorum();
        return answers;
    }

    void drop(Participant member, ShardproofException failure) {
        members.drop(member, failure);
    }

    void requireQuorum() {
        long left = live().stream().filter(member -> !member.isPrimary()).count();
        if (left < allocation.writeQuorum()) {
            throw new ShardproofException(
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "a write needs " + allocation.writeQuorum() + " of " + layout().slots() + " blobbers, and only "
                            + left + " can take it: " + String.join("; ", problems()));
        }
    }

    List<String> problems() {
        return members.problems();
    }

    /** Frees locks, and staged data that cannot be resumed. Failing to is harmless: both expire. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void close() {
        lock.stopRenewing();
        List<Participant> reachable = members.reachable();
        // One that hangs is told too, since it may only be slow, but nobody waits for it.
        members.all().stream()
                .filter(member -> !reachable.contains(member))
                .forEach(member -> clients.parallel().start(() -> leave(member)));
        members.ask(reachable, this::leave);
    }

    private Participant leave(Participant member) {
        lock.release(member);
        if (spent || !opened) {
            member.client().abandon(id);
        }
        return member;
    }
}
