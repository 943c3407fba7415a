package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import java.util.List;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.Earnings;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/** Lets a benchmark give the ledger the rows and the account of an allocation whose first commit every holder has confirmed. */
public record WrittenAllocation(
        Transaction request,
        AllocationVersion version,
        List<ObjectRecord> records,
        List<Input.CommitConnection> redemptions) {
    /** Table by table, which the database takes in batches. */
    public static void addAll(List<WrittenAllocation> all, EntityManager entities, Round round) {
        List<AllocationEntity> rows = new BookRepository(entities)
                .post(
                        round,
                        books -> all.stream().map(one -> one.open(books, round)).toList());
        rows.forEach(entities::persist);
        entities.flush();
        for (int i = 0; i < all.size(); i++) {
            all.get(i).addSlots(rows.get(i), entities, round);
        }
        entities.flush();
        entities.clear();
        all.forEach(one ->
                new ObjectRecords(entities, one.version.allocationId()).insert(one.records, one.version.number()));
    }

    private AllocationEntity open(Books books, Round round) {
        Input.NewAllocation terms = (Input.NewAllocation) request.input();
        AllocationAccount account = new AllocationRules(books).open(request, terms, terms.blobbers());
        terms.blobbers().forEach(holder -> new Earnings(books).wrote(version.allocationId(), holder, version.size()));
        AllocationEntity allocation = new AllocationEntity(request, terms, round, round.time());
        allocation.syncWith(account);
        allocation.reviewNoSoonerThan(account.nextReview(0));
        allocation.restore(version);
        return allocation;
    }

    private void addSlots(AllocationEntity allocation, EntityManager entities, Round round) {
        for (int index = 0; index < redemptions.size(); index++) {
            Input.CommitConnection redemption = redemptions.get(index);
            SlotEntity slot = new SlotEntity(
                    allocation.id(), index, redemption.writeMarker().blobberId(), true, round.time());
            slot.redeemMarker(redemption, version.size(), allocation, round.number());
            entities.persist(slot);
        }
    }
}
