package org.shardproof.simulation.cluster;

import java.util.List;
import java.util.UUID;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.TreeEditor;

/** A client with the owner's key that calls the nodes' routes one at a time, without the SDK's own checks. */
public record StolenKey(NodeClients clients, AllocationId id) {
    public Allocation allocation() {
        return clients.ledger().allocation(id);
    }

    public VerifiedTree tree() {
        return new VerifiedTree(clients.ledger(), allocation());
    }

    public long now() {
        return ProtectionEdits.now(clients);
    }

    /** Tells the ledger alone of a commit, and claims that every blobber has it. */
    public void record(ObjectChange... changes) {
        VerifiedTree tree = tree();
        FileIds ids = new FileIds(UUID.randomUUID());
        AllocationVersion next = next(tree, ids, changes);
        clients.ledger().execute(new Input.CommitObjects(next, List.of(changes), ids.issued(), holders()));
    }

    /** Has one blobber alone commit it. */
    public void commitOn(int slot, ObjectChange... changes) {
        VerifiedTree tree = tree();
        FileIds ids = new FileIds(UUID.randomUUID());
        commitOn(tree.allocation().slot(slot), next(tree, ids, changes), ids, changes);
    }

    /** On every blobber, and then on the ledger. */
    public void commit(ObjectChange... changes) {
        VerifiedTree tree = tree();
        FileIds ids = new FileIds(UUID.randomUUID());
        AllocationVersion next = next(tree, ids, changes);
        tree.allocation().blobberDetails().forEach(slot -> commitOn(slot, next, ids, changes));
        clients.ledger().execute(new Input.CommitObjects(next, List.of(changes), ids.issued(), holders()));
    }

    /** Sends a blobber the marker that undoes its latest one. */
    public void rollBackOn(int slot) {
        BlobberClient blobber = clients.blobber(allocation(), allocation().slot(slot));
        BlobberReplies.LatestMarkers markers = blobber.latestMarkers();
        if (markers.latestWriteMarker() != null) {
            WriteMarker before = markers.prevWriteMarker();
            blobber.rollback(
                    UUID.randomUUID().toString(),
                    markers.latestWriteMarker()
                            .rollback(before == null ? Hash.NONE : before.fileMetaRoot(), clients.wallet()));
        }
    }

    public void rollBackOnLedger(AllocationVersion earlier) {
        clients.ledger()
                .execute(new Input.RollbackObjects(
                        allocation().version().restoring(earlier, clients.wallet()), holders()));
    }

    private void commitOn(Allocation.Slot slot, AllocationVersion next, FileIds ids, ObjectChange... changes) {
        BlobberClient blobber = clients.blobber(allocation(), slot);
        String session = UUID.randomUUID().toString();
        for (ObjectChange change : changes) {
            if (change instanceof ObjectChange.Mkdir mkdir) {
                blobber.mkdir(session, mkdir.path());
            } else if (change instanceof ObjectChange.Move move) {
                blobber.move(session, move.from(), move.to());
            } else {
                blobber.delete(session, ((ObjectChange.Remove) change).path());
            }
        }
        WriteMarker latest = blobber.latestMarkers().latestWriteMarker();
        long time = Math.max(next.timestamp(), latest == null ? 0 : latest.timestamp() + 1);
        blobber.commit(
                session,
                WriteMarker.next(latest, id, slot.blobberId(), next.tree(slot.slot()), time, clients.wallet()),
                ids.issued());
    }

    private AllocationVersion next(VerifiedTree tree, FileIds ids, ObjectChange... changes) {
        Allocation allocation = tree.allocation();
        TreeEditor<ObjectRecord> editor = tree.editor(ids);
        List.of(changes).forEach(change -> change.applyTo(editor, allocation.layout(), allocation.hasPrimary()));
        long time = Math.max(
                allocation.version().timestamp() + 1, clients.clock().instant().getEpochSecond());
        return allocation.version().next(editor.finish().root(), time, clients.wallet());
    }

    private List<NodeId> holders() {
        return allocation().blobberDetails().stream()
                .map(Allocation.Slot::blobberId)
                .toList();
    }
}
