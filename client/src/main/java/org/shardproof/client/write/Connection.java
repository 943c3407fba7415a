package org.shardproof.client.write;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.shardproof.client.cipher.Encryption;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.Peers;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.Change;
import org.shardproof.core.tree.RemotePath;

/** One write's connection to an allocation's blobbers. A blobber that fails drops out; too few left ends the write. */
final class Connection implements AutoCloseable {
    private static final Duration LOCK_WAIT = Duration.ofMinutes(2);
    private static final Duration LOCK_POLL = Duration.ofMillis(200);

    private final String id;

    /** Two processes with the same put share a connection, but must not share its lock. */
    private final String lockId = UUID.randomUUID().toString();

    private final Allocation allocation;
    private final Peers peers;
    private final boolean encrypted;
    private final Map<Integer, ShardproofException> failures = new ConcurrentHashMap<>();

    /** A blobber of the connection, with the slot that it held when the connection began. */
    record Member(int slot, String id, String name, BlobberClient client) {
        boolean isPrimary() {
            return slot == Layout.PRIMARY;
        }

        boolean holdsSlotOf(Allocation allocation) {
            return allocation.slot(slot).blobberId().equals(id);
        }
    }

    private final List<Member> members;
    private final Map<String, Map<Member, BlobberReplies.Uploaded>> uploaded = new HashMap<>();
    private boolean resumable;
    private boolean locked;

    /** One that no later try will look for. */
    Connection(Allocation allocation, Peers peers) {
        this(allocation, peers, UUID.randomUUID().toString());
    }

    Connection(Allocation allocation, Peers peers, String id) {
        this.id = id;
        this.allocation = allocation;
        this.peers = peers;
        // No word of the ledger's alone may turn encryption off.
        this.encrypted = allocation.isEncrypted() || !allocation.isRecorded();
        this.members = allocation.blobberDetails().stream()
                .map(slot -> new Member(slot.slot(), slot.blobberId(), slot.name(), peers.blobber(allocation, slot)))
                .toList();
    }

    String id() {
        return id;
    }

    String allocationId() {
        return allocation.id();
    }

    /** Opens the connection so that what it stages outlives a failure. Returns whether it was open already. */
    boolean open() {
        resumable = true;
        Map<Member, BlobberReplies.Connection> replies =
                each(member -> member.client().connect(id));
        replies.forEach((member, reply) -> reply.uploads()
                .forEach(file -> uploaded.computeIfAbsent(file.pathHash(), any -> new HashMap<>())
                        .put(member, file)));
        // One blobber may have missed the end of a put that was finished.
        return replies.values().stream()
                        .filter(BlobberReplies.Connection::resumed)
                        .count()
                > members.size() / 2;
    }

    /** Restarts the time after which blobbers clear an idle connection. */
    void keepAlive() {
        peers.parallel().each(live(), member -> member.client().connect(id));
    }

    /** From here on, what is staged is of no use to another try. */
    void spend() {
        resumable = false;
    }

    /** How far each blobber had come with a file when the connection was opened. */
    Map<Member, BlobberReplies.Uploaded> uploaded(String path) {
        return uploaded.getOrDefault(RemotePath.lookupHash(allocation.id(), path), Map.of());
    }

    /** Stages a change that carries no data. */
    Change stage(Change change) {
        each(member -> {
            if (change instanceof Change.Mkdir mkdir) {
                return member.client().mkdir(id, mkdir.path());
            } else if (change instanceof Change.Remove remove) {
                return member.client().delete(id, remove.path());
            } else if (change instanceof Change.Move move) {
                return member.client().move(id, move.from(), move.to());
            }
            Change.Copy copy = (Change.Copy) change;
            return member.client().copy(id, copy.from(), copy.to());
        });
        return change;
    }

    /** In slot order, so that two writers queue up instead of each holding half. The lock only spares them a conflict. */
    void lock() {
        locked = true;
        Instant deadline = peers.clock().instant().plus(LOCK_WAIT);
        for (Member member : live()) {
            try {
                while (!member.client().lock(lockId)) {
                    ShardproofException.require(
                            peers.clock().instant().isBefore(deadline),
                            ErrorCode.CONFLICT,
                            member.name() + ": another writer holds the lock");
                    Parallel.pause(LOCK_POLL);
                }
            } catch (ShardproofException e) {
                drop(member, e);
            }
        }
        requireQuorum();
    }

    Layout layout() {
        return allocation.layout();
    }

    boolean hasPrimary() {
        return allocation.hasPrimary();
    }

    Encryption encryptionOf(LocalTree.Entry file) {
        return encrypted
                ? Encryption.of(peers.wallet(), allocation.id(), file.remote(), file.size(), file.modified())
                : Encryption.NONE;
    }

    /** Empty if there is none, or once it has dropped out. */
    Optional<Member> primary() {
        return live().stream().filter(Member::isPrimary).findFirst();
    }

    List<Member> live() {
        return members.stream()
                .filter(member -> !failures.containsKey(member.slot()))
                .toList();
    }

    /** Calls every blobber that is still in, side by side, and returns the answers of those that stay in. */
    <V> Map<Member, V> each(Function<Member, V> call) {
        Parallel.Results<Member, V> results = peers.parallel().each(live(), call);
        results.failures().forEach(this::drop);
        requireQuorum();
        return results.values();
    }

    void drop(Member member, ShardproofException failure) {
        failures.putIfAbsent(member.slot(), failure);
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
        return new TreeMap<>(failures)
                .values().stream().map(ShardproofException::getMessage).toList();
    }

    /** Those that answer at all. Waiting once more for one that hangs would only delay the result. */
    List<Member> reachable() {
        return members.stream()
                .filter(member -> Optional.ofNullable(failures.get(member.slot()))
                                .map(ShardproofException::code)
                                .orElse(null)
                        != ErrorCode.TIMED_OUT)
                .toList();
    }

    /** Frees locks, and staged data that cannot be resumed. Failing to is harmless: both expire. */
    @Override
    public void close() {
        peers.parallel().each(reachable(), member -> {
            if (locked) {
                member.client().unlock(lockId);
            }
            if (!resumable) {
                member.client().abandon(id);
            }
            return member;
        });
    }
}
