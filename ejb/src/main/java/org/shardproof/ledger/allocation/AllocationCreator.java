package org.shardproof.ledger.allocation;

import java.util.List;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.BlobberSelector;
import org.shardproof.ledger.registry.NodeRepository;

/** Creates allocations, on blobbers that it chooses. */
public final class AllocationCreator {

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final NodeRepository nodes;
    private final BookRepository books;
    private final AllocationViews views;

    public AllocationCreator(
            AllocationRepository allocations,
            SlotRepository slots,
            NodeRepository nodes,
            BookRepository books,
            AllocationViews views) {
        this.allocations = allocations;
        this.slots = slots;
        this.nodes = nodes;
        this.books = books;
        this.views = views;
    }

    public Allocation create(Round round, Transaction request, Input.NewAllocation terms) {
        AllocationRules.checkRequest(request, terms);
        List<NodeId> chosen =
                new BlobberSelector(nodes, books, round).forAllocation(AllocationId.of(request.hash()), terms);
        AllocationAccount account = books.post(round, draft -> new AllocationRules(draft).open(request, terms, chosen));
        return views.of(add(round, new RecordedVersion.Origin(request, chosen), account, round.time()), round.number());
    }

    AllocationEntity add(Round round, RecordedVersion.Origin origin, AllocationAccount account, long startTime) {
        Input.NewAllocation terms = (Input.NewAllocation) origin.request().input();
        AllocationEntity allocation = new AllocationEntity(origin.request(), terms, round, startTime);
        allocation.syncWith(account);
        allocations.add(allocation);
        for (int slot = 0; slot < origin.blobbers().size(); slot++) {
            slots.add(new SlotEntity(
                    allocation.id(),
                    terms.slots().get(slot),
                    origin.blobbers().get(slot),
                    allocation.isRecorded(),
                    startTime));
        }
        allocations
                .versions(allocation.id())
                .append(RecordedVersion.first(allocation.version(), origin, round.ledger()));
        return allocation;
    }
}
