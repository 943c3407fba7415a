package org.shardproof.client.objects;

import java.util.List;
import java.util.function.Function;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The source for a ticket's holder. {@code onBehind} runs whenever the ledger has an older version, and throws unless that will do. */
public record SharedRecords(LedgerRecords ledger, Runnable onBehind) implements RecordSource {
    @Override
    public Allocation latest() {
        Allocation allocation = ledger.latest();
        if (allocation.restoring()) {
            onBehind.run();
        }
        return allocation;
    }

    @Override
    public <T> T directory(Allocation allocation, RemotePath path, Function<List<ObjectRecord>, T> verify) {
        return ledger.directory(allocation, path, verify);
    }

    @Override
    public List<Replies.Placement> placement(RemotePath path) {
        return ledger.placement(path);
    }

    @Override
    public boolean hasLedger() {
        return true;
    }
}
