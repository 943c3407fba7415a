package org.shardproof.client.volume.store;

import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.CommitAttempts;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.client.objects.write.WriteResult;
import org.shardproof.core.ledger.allocation.Allocation;

/**
 * Makes a volume's object commits, each again if it loses a race. The first one marks the allocation.
 *
 * @param converting whether the files of version 0.1.0 may still be there, which any other writer has to convert first
 */
public record Committer(ObjectTree objects, NodeClients clients, boolean converting) {
    /** {@code locked} stages the changes, given the tree as it is under the write lock. It may stage none. */
    public WriteResult run(BiConsumer<Staging, VerifiedTree> locked) {
        return run(staging -> {}, locked);
    }

    /** {@code early} stages what can be before the lock is taken, so that other writers do not wait for it. */
    WriteResult run(Consumer<Staging> early, BiConsumer<Staging, VerifiedTree> locked) {
        return CommitAttempts.run(attempt -> new UploadSession(allocation(), clients), (session, attempt) -> {
            Staging staging = new Staging(session, clients.parallel());
            early.accept(staging);
            return session.commit(objects, tree -> {
                if (!converting && !Catalog.unconverted(tree).isEmpty()) {
                    throw new StartAgainException("version 0.1.0 has written to the allocation meanwhile; try again");
                }
                locked.accept(staging, tree);
                if (!staging.changes().isEmpty() && !Catalog.isMarked(tree)) {
                    staging.mark();
                }
                return staging.changes();
            });
        });
    }

    Allocation allocation() {
        return clients.ledger().allocation(objects.allocation().id());
    }
}
