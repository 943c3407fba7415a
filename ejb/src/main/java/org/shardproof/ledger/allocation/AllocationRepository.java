package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.Comparator;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Books;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.BlobberSelector;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.version.VersionLog;

/** Creates allocations and finds them. */
public final class AllocationRepository {

    private final EntityManager entities;
    private final NodeRepository registry;

    public AllocationRepository(EntityManager entities) {
        this.entities = entities;
        this.registry = new NodeRepository(entities);
    }

    public Allocation create(Round round, Transaction request, Input.NewAllocation terms) {
        AllocationRules.checkRequest(request, terms);
        List<String> chosen = new BlobberSelector(entities, round).forAllocation(request.hash(), terms);
        AllocationAccount account = new BookRepository(entities)
                .post(round, books -> new AllocationRules(books).open(request, terms, chosen));
        return view(add(round, new RecordedVersion.Origin(request, chosen), account, round.time()), round.number());
    }

    AllocationEntity add(Round round, RecordedVersion.Origin origin, AllocationAccount account, long startTime) {
        Input.NewAllocation terms = (Input.NewAllocation) origin.request().input();
        AllocationEntity allocation = new AllocationEntity(origin.request(), terms, round, startTime);
        allocation.follow(account);
        entities.persist(allocation);
        entities.flush();
        for (int slot = 0; slot < origin.blobbers().size(); slot++) {
            entities.persist(new SlotEntity(allocation.id(), terms.slots().get(slot), origin.blobbers().get(slot), allocation.isRecorded(), startTime));
        }
        new VersionLog(entities, allocation.id())
                .append(RecordedVersion.first(allocation.version(), origin, round.ledger()));
        return allocation;
    }

    public AllocationEntity require(String id) {
        AllocationEntity allocation = entities.find(AllocationEntity.class, id);
        if (allocation == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such allocation");
        }
        return allocation;
    }

    /** What the owner asked for. */
    public Input.NewAllocation terms(String id) {
        String request = entities.createQuery("select a.request from AllocationEntity a where a.id = ?1", String.class)
                .setParameter(1, id)
                .getSingleResult();
        return (Input.NewAllocation) Json.parse(request, Transaction.class).input();
    }

    public AllocationEntity requireOpen(String id) {
        AllocationEntity allocation = require(id);
        allocation.state().checkOpen();
        return allocation;
    }

    /** Oldest first. An empty id stands for every owner. */
    public List<AllocationEntity> ownedBy(String ownerId) {
        TypedQuery<AllocationEntity> query = entities.createQuery(
                "select a from AllocationEntity a" + (ownerId.isEmpty() ? "" : " where a.ownerId = ?1")
                        + " order by a.createdRound, a.id",
                AllocationEntity.class);
        return (ownerId.isEmpty() ? query : query.setParameter(1, ownerId)).getResultList();
    }

    /** A page of the ids of the allocations in which a blobber holds a slot. */
    public List<String> heldBy(String blobberId, String after) {
        return entities.createQuery(
                        "select s.allocationId from SlotEntity s where s.blobberId = ?1 and s.closed = false and s.allocationId > ?2 order by s.allocationId",
                        String.class)
                .setParameter(1, blobberId)
                .setParameter(2, after)
                .setMaxResults(Replies.OBJECTS_PER_PAGE)
                .getResultList();
    }

    /** In order, with a primary last. */
    public List<SlotEntity> slots(String allocationId) {
        return entities.createQuery(
                        "select s from SlotEntity s where s.allocationId = ?1 order by s.slotIndex", SlotEntity.class)
                .setParameter(1, allocationId)
                .getResultStream()
                .sorted(Comparator.comparing(SlotEntity::isPrimary))
                .toList();
    }

    /** How many more of its slots the allocation could lose. */
    public long margin(String allocationId, long round) {
        AllocationEntity allocation = require(allocationId);
        return slots(allocationId).stream()
                        .filter(slot -> slot.state(
                                        registry.require(slot.blobberId()).isOnline(round), allocation.contentVersion())
                                == SlotState.HEALTHY)
                        .count()
                - allocation.layout().data();
    }

    public SlotEntity slot(String slotId) {
        return entities.find(SlotEntity.class, slotId);
    }

    public Allocation view(AllocationEntity allocation, long round) {
        Books books = new BookRepository(entities).view();
        AllocationAccount account = books.allocation(allocation.id());
        List<SlotEntity> slots = slots(allocation.id());
        return allocation.view(
                new RestoreService(entities).isAwaited(allocation.id()),
                account.funding(books.rules().graceRounds()),
                slots.stream()
                        .map(slot -> {
                            NodeEntity holder = registry.require(slot.blobberId());
                            return new Allocation.Slot(
                                    slot.index(),
                                    holder.id(),
                                    holder.name(),
                                    holder.url(),
                                    slot.state(holder.isOnline(round), allocation.contentVersion()),
                                    slot.marker(),
                                    slot.order(),
                                    slot.obstacles().gaps().stream()
                                            .map(MissingShard::validationRoot)
                                            .toList(),
                                    slot.obstacles().formers().stream()
                                            .map(id -> registry.require(id).party())
                                            .toList(),
                                    slot.heldSince(),
                                    account.requireSlot(holder.id()).funding(allocation.id()));
                        })
                        .toList(),
                slots.stream()
                        .map(slot -> registry.require(slot.blobberId()).details(books))
                        .toList());
    }
}
