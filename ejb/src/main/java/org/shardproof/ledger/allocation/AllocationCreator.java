package org.shardproof.ledger.allocation;

import java.util.List;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Lineage;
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
    private final PendingRestoreRepository restores;
    private final NodeRepository nodes;
    private final BookRepository books;
    private final AllocationViews views;

    public AllocationCreator(
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            NodeRepository nodes,
            BookRepository books,
            AllocationViews views) {
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.nodes = nodes;
        this.books = books;
        this.views = views;
    }

    public Allocation create(Round round, Transaction request, Input.NewAllocation terms) {
        AllocationRules.checkRequest(request, terms);
        new Successions(allocations).checkRequest(round, request, terms);
        BlobberSelector.Inherited inherited = inheritedFrom(Lineage.of(request).parent());
        List<NodeId> chosen = new BlobberSelector(nodes, books, round)
                .forAllocation(AllocationId.of(request.hash()), terms, inherited);
        AllocationAccount account = books.post(round, draft -> new AllocationRules(draft).open(request, terms, chosen));
        AllocationEntity allocation = add(round, new RecordedVersion.Origin(request, chosen), account, round.time());
        List<NodeId> unwanted =
                inherited.unwanted().stream().filter(id -> !chosen.contains(id)).toList();
        if (!unwanted.isEmpty()) {
            // What one slot says of this holds for the whole allocation.
            SlotEntity first = slots.of(allocation.id()).get(0);
            first.setObstacles(first.obstacles().choosing(unwanted, NodeId.NONE));
        }
        return views.of(allocation, round.number());
    }

    private BlobberSelector.Inherited inheritedFrom(AllocationId parent) {
        List<SlotEntity> held = parent.equals(AllocationId.NONE) ? List.of() : slots.of(parent);
        return new BlobberSelector.Inherited(
                held.stream()
                        .filter(SlotEntity::isPrimary)
                        .map(SlotEntity::blobberId)
                        .findFirst()
                        .orElse(null),
                held.stream()
                        .flatMap(slot -> slot.obstacles().unwanted().stream())
                        .distinct()
                        .toList());
    }

    /** For one whose account and object records are there. Its slots count as holding the version until they fail to confirm it. */
    public void adopt(Round round, Transaction request, Roster roster, RecordedVersion latest) {
        AllocationEntity allocation = new AllocationEntity(
                request,
                (Input.NewAllocation) request.input(),
                round,
                roster.terms().startTime());
        allocation.syncWith(books.view().allocation(allocation.id()));
        allocation.adopt(
                latest,
                allocations.lastRoundOf(request.clientId(), roster.terms().startTime()));
        allocations.add(allocation);
        for (Roster.Holder holder : roster.holders()) {
            SlotEntity slot = new SlotEntity(
                    allocation.id(),
                    holder.slot(),
                    holder.blobber().id(),
                    true,
                    Math.max(holder.heldSince() + 1, round.time()));
            if (!latest.version().isEmpty()) {
                slot.recordCommit(allocation, true, round.number());
            }
            if (!holder.formers().isEmpty()) {
                // It has gaps, which a rebuild finds again. Until then the former holders must keep their shards.
                slot.setObstacles(RepairObstacles.ofFormers(
                        holder.formers().stream().map(PieceChallenge.Party::id).toList()));
                slot.reportLoss();
            }
            slots.add(slot);
        }
        restores.stopWaitingUpTo(allocation.id(), latest.number());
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
