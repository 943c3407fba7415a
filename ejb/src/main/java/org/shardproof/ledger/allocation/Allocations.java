package org.shardproof.ledger.allocation;

import jakarta.persistence.EntityManager;
import jakarta.persistence.TypedQuery;
import java.util.Arrays;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.Transaction;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.Registry;

/** Creates allocations and finds them. */
public final class Allocations {
    private static final long MIN_BYTES = 1 << 20;

    private final EntityManager entities;
    private final Registry registry;

    public Allocations(EntityManager entities) {
        this.entities = entities;
        this.registry = new Registry(entities);
    }

    public Allocation create(Round round, Transaction request, Input.NewAllocation terms) {
        Layout layout = new Layout(terms.dataShards(), terms.parityShards());
        ShardproofException.require(
                terms.size() >= MIN_BYTES, ErrorCode.INVALID_PARAMETERS, "an allocation is at least 1 MiB");
        List<String> online =
                registry.available(round.number()).stream().map(NodeEntity::id).toList();
        List<String> chosen = terms.blobbers().isEmpty()
                ? Arrays.stream(round.random(request.hash()).perm(online.size()))
                        .limit(layout.slots())
                        .sorted()
                        .mapToObj(online::get)
                        .toList()
                : terms.blobbers().stream().distinct().filter(online::contains).toList();
        ShardproofException.require(
                chosen.size() >= layout.slots(),
                ErrorCode.TOO_FEW_BLOBBERS,
                layout + " needs " + layout.slots() + " blobbers, and " + chosen.size() + " are available");
        AllocationEntity allocation = new AllocationEntity(request, terms, round);
        entities.persist(allocation);
        entities.flush();
        for (int slot = 0; slot < layout.slots(); slot++) {
            entities.persist(new SlotEntity(allocation, slot, chosen.get(slot)));
        }
        return view(allocation, round.number());
    }

    public AllocationEntity require(String id) {
        AllocationEntity allocation = entities.find(AllocationEntity.class, id);
        if (allocation == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such allocation");
        }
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
                        "select s.allocationId from SlotEntity s where s.blobberId = ?1 and s.allocationId > ?2 order by s.allocationId",
                        String.class)
                .setParameter(1, blobberId)
                .setParameter(2, after)
                .setMaxResults(Replies.OBJECTS_PER_PAGE)
                .getResultList();
    }

    public List<SlotEntity> slots(String allocationId) {
        return entities.createQuery(
                        "select s from SlotEntity s where s.allocationId = ?1 order by s.slotIndex", SlotEntity.class)
                .setParameter(1, allocationId)
                .getResultList();
    }

    public SlotEntity slot(String slotId) {
        return entities.find(SlotEntity.class, slotId);
    }

    public Allocation view(AllocationEntity allocation, long round) {
        return allocation.view(slots(allocation.id()).stream()
                .map(slot -> {
                    NodeEntity holder = registry.require(slot.blobberId());
                    SlotState state = slot.state(holder.isOnline(round), allocation.contentVersion());
                    return new Allocation.Slot(
                            slot.index(), holder.id(), holder.name(), holder.url(), state, slot.marker(), slot.order());
                })
                .toList());
    }
}
