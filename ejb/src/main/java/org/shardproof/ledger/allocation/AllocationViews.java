package org.shardproof.ledger.allocation;

import java.util.List;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.Books;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Puts together what the records, the books and the registry know of an allocation. */
public final class AllocationViews {

    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final NodeRepository nodes;
    private final BookRepository books;

    public AllocationViews(
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            NodeRepository nodes,
            BookRepository books) {
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.nodes = nodes;
        this.books = books;
    }

    public Allocation of(AllocationEntity allocation, long round) {
        Books current = books.view();
        AllocationAccount account = current.allocation(allocation.id());
        List<SlotEntity> all = slots.of(allocation.id());
        return allocation.view(
                restores.isPending(allocation.id()),
                account.funding(current.rules().graceRounds()),
                all.stream().map(slot -> of(slot, allocation, account, round)).toList(),
                all.stream()
                        .map(slot -> nodes.require(slot.blobberId()).details(current))
                        .toList());
    }

    /** How many more of its slots the allocation could lose. */
    public long spareSlots(AllocationId allocationId, long round) {
        AllocationEntity allocation = allocations.require(allocationId);
        return slots.of(allocationId).stream()
                        .filter(slot ->
                                slot.state(nodes.require(slot.blobberId()).isOnline(round), allocation.contentVersion())
                                        == SlotState.HEALTHY)
                        .count()
                - allocation.layout().data();
    }

    private Allocation.Slot of(SlotEntity slot, AllocationEntity allocation, AllocationAccount account, long round) {
        NodeEntity holder = nodes.require(slot.blobberId());
        RepairObstacles obstacles = slot.obstacles();
        return new Allocation.Slot(
                slot.index(),
                holder.id(),
                holder.name(),
                holder.url(),
                slot.state(holder.isOnline(round), allocation.contentVersion()),
                slot.marker(),
                slot.order(),
                obstacles.gaps().stream().map(MissingShard::validationRoot).toList(),
                obstacles.formers().stream()
                        .map(id -> nodes.require(id).party())
                        .toList(),
                slot.heldSince(),
                account.requireSlot(holder.id()).funding(allocation.id()));
    }
}
