package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Finds the slots that share a failure domain and need not, as after machines were added. */
final class Rebalancer {
    private final EntityManager entities;
    private final Round round;
    private final NodeRepository registry;
    private final AllocationRepository allocations;

    public record Tenant(String allocationId, String blobberId) {}

    Rebalancer(EntityManager entities, Round round) {
        this.entities = entities;
        this.round = round;
        this.registry = new NodeRepository(entities);
        this.allocations = new AllocationRepository(entities);
    }

    /** The allocations that are whole, and have two slots more in one domain than in another that is online. */
    List<String> uneven() {
        List<NodeEntity> blobbers = registry.all(Role.BLOBBER);
        Set<String> online = blobbers.stream()
                .filter(node -> node.isOnline(round.number()))
                .map(NodeEntity::failureDomain)
                .collect(Collectors.toSet());
        // A slot that has moved is not healthy until it has passed a proof.
        if (online.size() < 2 || !registry.proofsRun(round.number(), round.settings())) {
            return List.of();
        }
        Map<String, String> domains =
                blobbers.stream().collect(Collectors.toMap(NodeEntity::id, NodeEntity::failureDomain));
        return entities
                .createQuery(
                        "select new " + Tenant.class.getName()
                                + "(s.allocationId, s.blobberId) from SlotEntity s where s.recorded = true",
                        Tenant.class)
                .getResultStream()
                .collect(Collectors.groupingBy(
                        Tenant::allocationId,
                        TreeMap::new,
                        Collectors.groupingBy(
                                tenant -> domains.getOrDefault(tenant.blobberId(), ""), Collectors.counting())))
                .entrySet()
                .stream()
                .filter(allocation -> isUneven(allocation.getValue(), online))
                .map(Map.Entry::getKey)
                .filter(this::mayMove)
                .toList();
    }

    /** The secondaries, those in the fullest domain first. */
    List<SlotEntity> movable(String allocationId) {
        List<SlotEntity> slots = allocations.slots(allocationId);
        Map<String, Long> counts = counts(slots);
        return slots.stream()
                .filter(slot -> !slot.isPrimary())
                .sorted(Comparator.comparingLong(slot -> -counts.getOrDefault(domainOf(slot), 0L)))
                .toList();
    }

    /**
     * The blobbers that the slot would be better off on. No move leaves a domain with more slots than the allocation can
     * lose, or adds to the primary's, so none has to be made again when the next machine comes.
     */
    List<NodeEntity> betterPlaces(SlotEntity slot) {
        List<SlotEntity> slots = allocations.slots(slot.allocationId());
        Map<String, Long> counts = counts(slots);
        long most = Math.min(
                counts.getOrDefault(domainOf(slot), 0L) - 1,
                allocations.require(slot.allocationId()).layout().parity());
        slots.stream().filter(SlotEntity::isPrimary).forEach(primary -> counts.put(domainOf(primary), most));
        return registry.all(Role.BLOBBER).stream()
                .filter(node -> counts.getOrDefault(node.failureDomain(), 0L) < most)
                .toList();
    }

    /** Those that have lately lost one of the allocation's slots, or failed to take one, which would only happen again. */
    List<String> resting(String allocationId) {
        return new RepairService(entities)
                .latestOf(allocationId).stream()
                        .filter(repair -> !round.isPast(repair.closedRound(), Setting.OFFLINE_GRACE_ROUNDS))
                        .flatMap(Rebalancer::atFault)
                        .toList();
    }

    private static Stream<String> atFault(Repair repair) {
        RepairOrder order = repair.order();
        if (repair.state() == Repair.State.CANCELLED) {
            return Stream.of(order.targetId());
        }
        return order.reason() == RepairOrder.Reason.DRAIN ? Stream.empty() : Stream.of(order.fromId());
    }

    private static boolean isUneven(Map<String, Long> counts, Set<String> online) {
        long most = counts.values().stream().reduce(0L, Math::max);
        return most > 1 && online.stream().anyMatch(domain -> counts.getOrDefault(domain, 0L) + 1 < most);
    }

    /** Slots move one at a time, and never from the very blobbers that the owner named. */
    private boolean mayMove(String allocationId) {
        AllocationEntity allocation = allocations.require(allocationId);
        List<SlotEntity> slots = allocations.slots(allocationId);
        return allocation.state() == Allocation.State.ACTIVE
                && !new RestoreService(entities).isAwaited(allocationId)
                && slots.stream().allMatch(slot -> isSettled(slot, allocation))
                && !allocations
                        .terms(allocationId)
                        .blobbers()
                        .containsAll(slots.stream().map(SlotEntity::blobberId).toList());
    }

    private boolean isSettled(SlotEntity slot, AllocationEntity allocation) {
        boolean online = registry.require(slot.blobberId()).isOnline(round.number());
        return slot.state(online, allocation.contentVersion()) == SlotState.HEALTHY
                && slot.order() == null
                && slot.obstacles().gaps().isEmpty();
    }

    private Map<String, Long> counts(List<SlotEntity> slots) {
        return slots.stream().collect(Collectors.groupingBy(this::domainOf, TreeMap::new, Collectors.counting()));
    }

    private String domainOf(SlotEntity slot) {
        return registry.require(slot.blobberId()).failureDomain();
    }
}
