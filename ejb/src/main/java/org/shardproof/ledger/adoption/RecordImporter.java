package org.shardproof.ledger.adoption;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.evidence.KeptTree;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;
import org.shardproof.node.worker.BestEffort;

/** Fetches the records of the allocations that are to be adopted, and checks them against the version that the owner signed. */
public final class RecordImporter {
    private static final int RECORDS_AT_ONCE = 2000;

    private final NodeContext ledger;
    private final TransactionScope<AdoptionService> adoptions;

    public RecordImporter(NodeContext ledger, TransactionScope<AdoptionService> adoptions) {
        this.ledger = ledger;
        this.adoptions = adoptions;
    }

    public void step(long round) {
        BestEffort.forEach(adoptions.read(service -> service.importsDue(round)), this::fetch);
    }

    /** The next blobber goes on from what the one before has served. */
    private void fetch(AdoptionService.Import due) {
        AllocationVersion version = due.version();
        Iterator<PieceChallenge.Party> sources = due.sources().iterator();
        while (true) {
            BlobberClient blobber = ledger.clients().blobber(version.allocationId(), sources.next());
            try {
                List<ObjectRecord> batch = new ArrayList<>();
                if (!version.isEmpty()) {
                    VerifiedTree tree = KeptTree.of(due.evidence(), version, blobber);
                    copy(version, tree, tree.root(), batch);
                }
                adoptions.update(service -> service.storeImported(version, batch, true));
                return;
            } catch (ShardproofException e) {
                if (!sources.hasNext()) {
                    adoptions.update(service -> service.noteUnserved(due));
                    throw e;
                }
            }
        }
    }

    /** A directory is stored after all that is below it. */
    private void copy(AllocationVersion version, VerifiedTree tree, ObjectRecord record, List<ObjectRecord> batch) {
        if (record.isDirectory()) {
            if (adoptions.read(service -> service.hasImported(version, record))) {
                return;
            }
            tree.children(record).forEach(child -> copy(version, tree, child, batch));
        }
        batch.add(record);
        if (batch.size() == RECORDS_AT_ONCE) {
            adoptions.update(service -> service.storeImported(version, batch, false));
            batch.clear();
        }
    }
}
