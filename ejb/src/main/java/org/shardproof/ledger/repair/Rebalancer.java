package org.shardproof.ledger.repair;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.ValidatorPool;

/** Finds the slots that share a failure domain and need not, as after machines were added. */
public final class Rebalancer {
    private static final int ALLOCATIONS_AT_ONCE = 32;

    private final RepairRepository repairs;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final PendingRestoreRepository restores;
    private final NodeRepository nodes;
    private final ValidatorPool validators;
    private final Round round;

    public Rebalancer(
            RepairRepository repairs,
            AllocationRepository allocations,
            SlotRepository slots,
            PendingRestoreRepository restores,
            NodeRepository nodes,
            ValidatorPool validators,
            Round round) {
        this.repairs = repairs;
        this.allocations = allocations;
        this.slots = slots;
        this.restores = restores;
        this.nodes = nodes;
        this.validators = validators;
        this.round = round;
    }

    /** Of some allocations, those that are whole, and have two slots more in one domain than in that of one of these blobbers. */
    List<AllocationId> uneven(List<NodeEntity> blobbers) {
        Set<String> online = blobbers.stream()
                .filter(node -> node.isOnline(round.number()))
                .map(NodeEntity::failureDomain)
                .collect(Collectors.toSet());
        // A slot that has moved is not healthy until it has passed a proof.
        if (online.size() < 2 || !validators.proofsRun(round.number(), round.settings())) {
            return List.of();
        }

        return slots.recordedHolders(allocations.idsIn(round.window("rebalancing", ALLOCATIONS_AT_ONCE))).stream()
                .collect(Collectors.groupingBy(
                        SlotRepository.SlotHolder::allocationId,
                        TreeMap::new,
                        Collectors.groupingBy(
                                holder -> nodes.require(holder.blobberId()).failureDomain(), Collectors.counting())))
                .entrySet()
                .stream()
                .filter(allocation -> isUneven(allocation.getValue(), online))
                .map(Map.Entry::getKey)
                .filter(this::mayMove)
                .toList();
    }

    /** The secondaries whose holders the owner did not ask for, those in the fullest domain first. */
    List<SlotEntity> movable(AllocationId allocationId) {
        List<SlotEntity> siblings = slots.of(allocationId);
        Map<String, Long> counts = counts(siblings);
        return siblings.stream()
                .filter(slot -> !slot.isPrimary() && !slot.obstacles().wanted().equals(slot.blobberId()))
                .sorted(Comparator.comparingLong(slot -> -counts.getOrDefault(domainOf(slot), 0L)))
                .toList();
    }

    /**
     * Whether the slot would be better off on a blobber. No move leaves a domain with more slots than the allocation can
     * lose, or adds to the primary's, so none has to be made again when the next machine comes.
     */
    Predicate<NodeEntity> isBetterPlace(SlotEntity slot) {
        List<SlotEntity> siblings = slots.of(slot.allocationId());
        Map<String, Long> counts = counts(siblings);
        long most = Math.min(
                counts.getOrDefault(domainOf(slot), 0L) - 1,
                allocations.require(slot.allocationId()).layout().parity());
        siblings.stream().filter(SlotEntity::isPrimary).forEach(primary -> counts.put(domainOf(primary), most));
        return node -> counts.getOrDefault(node.failureDomain(), 0L) < most;
    }

    /** Those that have lately lost one of the allocation's slots, or failed to take one, which would only happen again. */
    List<NodeId> recentlyFailed(AllocationId allocationId) {
        return repairs.latestOf(allocationId).stream()
                .filter(repair -> !round.isPast(repair.closedRound(), Setting.OFFLINE_GRACE_ROUNDS))
                .flatMap(Rebalancer::atFault)
                .toList();
    }

    private static Stream<NodeId> atFault(Repair repair) {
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
    private boolean mayMove(AllocationId allocationId) {
        AllocationEntity allocation = allocations.require(allocationId);
        List<SlotEntity> siblings = slots.of(allocationId);
        return allocation.state() == Allocation.State.ACTIVE
                && !restores.isPending(allocationId)
                && siblings.stream().allMatch(slot -> isStable(slot, allocation))
                && !allocations
                        .terms(allocationId)
                        .blobbers()
                        .containsAll(
                                siblings.stream().map(SlotEntity::blobberId).toList());
    }

    private boolean isStable(SlotEntity slot, AllocationEntity allocation) {
        boolean online = nodes.require(slot.blobberId()).isOnline(round.number());
        return slot.state(online, allocation.contentVersion()) == SlotState.HEALTHY
                && slot.order() == null
                && slot.obstacles().gaps().isEmpty();
    }

    private Map<String, Long> counts(List<SlotEntity> siblings) {
        return siblings.stream().collect(Collectors.groupingBy(this::domainOf, TreeMap::new, Collectors.counting()));
    }

    private String domainOf(SlotEntity slot) {
        return nodes.require(slot.blobberId()).failureDomain();
    }
}
