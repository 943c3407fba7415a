package org.shardproof.client.objects.write;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** The writes that move no data: making, removing, moving and copying. A tree too large for one commit goes in parts. */
public final class PathEdits {
    /** A change, and what it takes of a commit. */
    public static final class Step {
        private final ObjectChange change;
        private final CommitBatches.Weight weight;

        private Step(ObjectChange change, long entries, long moreBytes) {
            this.change = change;
            this.weight = new CommitBatches.Weight(1, entries, Json.bytes(change).length + moreBytes);
        }
    }

    private final AllocationId allocationId;
    private final NodeClients clients;

    public PathEdits(AllocationId allocationId, NodeClients clients) {
        this.allocationId = allocationId;
        this.clients = clients;
    }

    public static List<Step> mkdir(VerifiedTree verifiedTree, RemotePath path, Instant now) {
        TreeEditor<ObjectRecord> tree = verifiedTree.editor(any -> "");
        boolean exists = tree.find(path) != null;
        tree.mkdir(path);
        return exists ? List.of() : List.of(new Step(new ObjectChange.Mkdir(path, now.toString()), 0, 0));
    }

    public static List<Step> remove(VerifiedTree verifiedTree, RemotePath path) {
        ObjectRecord record = verifiedTree.require(path);
        if (path.isRoot() && verifiedTree.find(Protection.TOP).isPresent()) {
            return verifiedTree.children(record).stream()
                    .filter(child -> !child.path().equals(Protection.TOP))
                    .flatMap(child -> removalSteps(verifiedTree, child).stream())
                    .toList();
        }
        boolean nothing = path.isRoot() && record.entries() == 0;
        return nothing ? List.of() : removalSteps(verifiedTree, record);
    }

    /** None of the paths is the root, or lies below another. Those that are gone already are skipped. */
    public static List<Step> removeAll(VerifiedTree verifiedTree, List<RemotePath> paths) {
        TreeEditor<ObjectRecord> tree = verifiedTree.editor(any -> "");
        return paths.stream()
                .flatMap(path -> Stream.ofNullable(tree.find(path)))
                .flatMap(record -> removalSteps(verifiedTree, record).stream())
                .toList();
    }

    public static List<Step> moveOrCopy(VerifiedTree verifiedTree, RemotePath from, String typedTo, boolean copy) {
        ObjectRecord source = verifiedTree.require(from);
        RemotePath to = RemotePath.parseTarget(typedTo, source.isDirectory());
        TreeEditor<ObjectRecord> tree = verifiedTree.editor(any -> "");
        ShardproofException.require(
                !to.isBelow(from), ErrorCode.INVALID_PARAMETERS, "cannot put " + from + " inside itself");
        ShardproofException.require(tree.find(to) == null, ErrorCode.DUPLICATE_FILE, to + " exists already");
        tree.mkdir(to.parent());
        return moveOrCopySteps(verifiedTree, source, to, copy);
    }

    public WriteResult run(List<Step> steps) {
        return CommitBatches.run(
                commits(steps),
                "done",
                changes -> CommitAttempts.run(
                        attempt -> new UploadSession(clients.ledger().allocation(allocationId), clients),
                        (session, attempt) -> {
                            // Blobbers check a change as it is staged, which must not be against a dead writer's tree.
                            session.lockAndRecover();
                            changes.forEach(session::stage);
                            return session.commit(changes);
                        }));
    }

    public static List<List<ObjectChange>> commits(List<Step> steps) {
        return CommitBatches.cut(steps, step -> step.weight).stream()
                .map(batch -> batch.stream().map(step -> step.change).toList())
                .toList();
    }

    private static List<Step> removalSteps(VerifiedTree verifiedTree, ObjectRecord record) {
        List<Step> steps = new ArrayList<>();
        long left = 1 + record.entries();
        if (left > Limits.ENTRIES_PER_COMMIT) {
            for (ObjectRecord child : verifiedTree.children(record)) {
                if (left > Limits.ENTRIES_PER_COMMIT) {
                    steps.addAll(removalSteps(verifiedTree, child));
                    left -= 1 + child.entries();
                }
            }
        }
        steps.add(new Step(new ObjectChange.Remove(record.path(), false), left, 0));
        return steps;
    }

    private static List<Step> moveOrCopySteps(
            VerifiedTree verifiedTree, ObjectRecord source, RemotePath to, boolean copy) {
        AtomicLong idBytes = new AtomicLong();
        if (copy && source.entries() < Limits.ENTRIES_PER_COMMIT) {
            verifiedTree.walk(
                    source,
                    record -> idBytes.addAndGet(
                            CommitBatches.bytesOf(record.path().moved(source.path(), to))));
        }
        Step whole = new Step(
                copy ? new ObjectChange.Copy(source.path(), to) : new ObjectChange.Move(source.path(), to),
                1 + source.entries(),
                idBytes.get());
        if (whole.weight.fits()) {
            return List.of(whole);
        }
        List<Step> steps = new ArrayList<>();
        steps.add(new Step(new ObjectChange.Mkdir(to, source.attributes().modified()), 0, CommitBatches.bytesOf(to)));
        verifiedTree
                .children(source)
                .forEach(child -> steps.addAll(moveOrCopySteps(
                        verifiedTree, child, to.child(child.path().name()), copy)));
        if (!copy) {
            steps.add(new Step(new ObjectChange.Remove(source.path(), true), 1, 0));
        }
        return steps;
    }
}
