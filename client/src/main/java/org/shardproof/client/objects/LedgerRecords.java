package org.shardproof.client.objects;

import java.util.List;
import java.util.function.Function;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The ledger's versions and records. {@code ticket} is empty for the owner. */
public record LedgerRecords(LedgerClient ledger, AllocationId id, String ticket) implements RecordSource {

    @Override
    public Allocation latest() {
        return ledger.allocation(id, ticket);
    }

    /** A directory that a commit has just removed reads as empty, which then fails its check. */
    @Override
    public <T> T directory(Allocation allocation, RemotePath path, Function<List<ObjectRecord>, T> verify) {
        return verify.apply(ShardproofException.ifFound(
                        () -> VerifiedTree.fetch(allocation, path, after -> ledger.objects(id, path, after, ticket)))
                .orElse(List.of()));
    }

    @Override
    public List<Replies.Placement> placement(RemotePath path) {
        return ledger.placement(id, path);
    }

    @Override
    public boolean hasLedger() {
        return true;
    }
}
