package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.TreeEditor;

/**
 * Commits what a connection staged: first on the blobbers, each of which can still undo it, then on the ledger. The
 * ledger's record is what makes it count, and a commit that never got there is rolled back by the next writer.
 */
public final class Commit {
    /** Another writer or a repair came first. The commit does not count, and can be made again. */
    static final class LostRace extends ShardproofException {
        private static final long serialVersionUID = 1;

        LostRace(ShardproofException cause) {
            super(ErrorCode.CONFLICT, "another writer came first", cause);
        }
    }

    private final UploadSession connection;
    private final NodeClients clients;
    private final CommitRecovery settlement;
    /** The version whose markers have gone out. */
    private @Nullable AllocationVersion sent;

    public Commit(UploadSession connection, NodeClients clients) {
        this.connection = connection;
        this.clients = clients;
        this.settlement = new CommitRecovery(connection, clients);
    }

    public WriteResult run(List<ObjectChange> planned) {
        Allocation allocation = settlement.lockAndSettle();
        try {
            return commit(planned, allocation);
        } catch (ShardproofException e) {
            boolean lostRace = false;
            try {
                // Before settling, whose own fence would look like another writer's.
                lostRace = hasLostRace(allocation, e);
                // The ledger's reply may be all that was lost.
                if (sent != null && settlement.settle().version().equals(sent)) {
                    return new WriteResult(1, connection.problems());
                }
            } catch (ShardproofException left) {
                e.addSuppressed(left);
            }
            throw lostRace ? new LostRace(e) : e;
        }
    }

    private WriteResult commit(List<ObjectChange> planned, Allocation allocation) {
        AllocationVersion base = allocation.version();
        FileIds ids = new FileIds(UUID.randomUUID());
        TreeEditor<ObjectRecord> tree = new VerifiedTree(clients.ledger(), allocation).editor(ids);
        List<ObjectChange> changes = new ArrayList<>();
        for (ObjectChange plan : planned) {
            ObjectChange change = withKeys(plan, tree);
            changes.add(change);
            checkThumbnail(change, tree);
            change.applyTo(tree, allocation.layout(), allocation.hasPrimary());
        }
        ObjectRecord root = tree.finish().root();
        root.checkFits(allocation.layout().shardSize(allocation.size()));
        Map<Participant, Optional<WriteMarker>> latest = connection.each(member -> latestInStep(member, allocation));
        if (base.describesContent(root)) {
            return refresh(base, root, changes);
        }
        AllocationVersion next = base.next(root, timestamp(allocation, latest.values()), clients.wallet());
        // A blobber that has restarted meanwhile knows nothing of the lock.
        connection.lock();
        connection.spend();
        sent = next;
        List<String> acknowledged = List.copyOf(connection
                .each(member -> {
                    WriteMarker marker = WriteMarker.next(
                            requireNonNull(latest.get(member)).orElse(null),
                            allocation.id(),
                            member.id(),
                            next.tree(member.slot()),
                            next.timestamp(),
                            clients.wallet());
                    member.client().commit(connection.id(), marker, ids.issued());
                    return member.id();
                })
                .values());
        return record(new Input.CommitObjects(next, changes, ids.issued(), acknowledged));
    }

    private WriteResult record(Input.CommitObjects commit) {
        clients.ledger().execute(commit);
        return new WriteResult(1, connection.problems());
    }

    /** After any other failure the ledger may have recorded the commit, and a move or a copy cannot be made twice. */
    private boolean hasLostRace(Allocation base, ShardproofException failure) {
        if (failure.code() != ErrorCode.CONFLICT && failure.code() != ErrorCode.TOO_FEW_BLOBBERS) {
            return false;
        }
        Allocation now = settlement.current();
        Participants members = connection.members();
        return now.version().number() != base.version().number()
                || members.all().stream()
                        .anyMatch(member -> !member.holdsSlotOf(now)
                                || (sent != null && members.failedWith(member, ErrorCode.ALLOCATION_ROOT_MISMATCH)));
    }

    /** Only now is it certain which files a move or a copy takes along. */
    private ObjectChange withKeys(ObjectChange change, TreeEditor<ObjectRecord> tree) {
        Supplier<Keyring> keyring = () -> Keyring.ofOwner(clients.wallet(), connection.allocationId());
        if (change instanceof ObjectChange.Move move) {
            return new ObjectChange.Move(move.from(), move.to(), keyring.get().rewrap(tree, move.from(), move.to()));
        } else if (change instanceof ObjectChange.Copy copy) {
            return new ObjectChange.Copy(copy.from(), copy.to(), keyring.get().rewrap(tree, copy.from(), copy.to()));
        }
        return change;
    }

    /** No root changes, so there is no marker. The shards are stored all the same: the old copies may be lost. */
    private WriteResult refresh(AllocationVersion base, ObjectRecord root, List<ObjectChange> changes) {
        connection.spend();
        connection.each(member -> {
            member.client().refresh(connection.id());
            return member;
        });
        if (base.describes(root)) {
            return new WriteResult(0, connection.problems());
        }
        return record(new Input.CommitObjects(
                base.next(root, base.timestamp(), clients.wallet()), changes, Map.of(), List.of()));
    }

    /** No root covers a thumbnail, so blobbers take a new one only with a file that is new, or has new content. */
    private static void checkThumbnail(ObjectChange change, TreeEditor<ObjectRecord> tree) {
        if (change instanceof ObjectChange.Put put) {
            ObjectRecord replaced = tree.find(put.path());
            ShardproofException.require(
                    replaced == null
                            || !replaced.actualFileHash().equals(put.content().hash())
                            || Objects.equals(
                                    replaced.attributes().thumbnail(),
                                    put.attributes().thumbnail()),
                    ErrorCode.CONFLICT,
                    "another writer has just stored " + put.path() + " with another thumbnail; try again");
        }
    }

    private Optional<WriteMarker> latestInStep(Participant member, Allocation allocation) {
        Optional<WriteMarker> latest = settlement.latest(member, allocation);
        ShardproofException.require(
                member.holdsSlotOf(allocation) && CommitRecovery.isAt(latest, allocation.version(), member),
                ErrorCode.CONFLICT,
                member.name() + ": not at the allocation's latest version");
        return latest;
    }

    private long timestamp(Allocation allocation, Collection<Optional<WriteMarker>> latest) {
        long last = latest.stream()
                .flatMap(Optional::stream)
                .mapToLong(WriteMarker::timestamp)
                .reduce(allocation.version().timestamp(), Math::max);
        return Math.max(Math.max(clients.clock().instant().getEpochSecond(), allocation.startTime()), last + 1);
    }
}
