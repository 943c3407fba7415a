package org.shardproof.ledger.repair;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.AllocationViews;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.BlobberSelector;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.Outage;

/** Chooses the blobber that is to repair a slot, and gives it the order. */
public final class RepairAssigner {
    /** Rebalancing is never urgent, so it leaves most of a blobber's jobs to repairs. */
    private static final long MOVES_PER_TARGET = 2;

    /** {@code lastTarget} is the blobber that had the order before, if any. */
    record Need(SlotEntity slot, RepairOrder.Reason reason, NodeId lastTarget) {}

    private final RepairRepository repairs;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final NodeRepository nodes;
    private final BookRepository books;
    private final AllocationViews views;
    private final Rebalancer rebalancer;
    private final Round round;

    public RepairAssigner(
            RepairRepository repairs,
            AllocationRepository allocations,
            SlotRepository slots,
            NodeRepository nodes,
            BookRepository books,
            AllocationViews views,
            Rebalancer rebalancer,
            Round round) {
        this.repairs = repairs;
        this.allocations = allocations;
        this.slots = slots;
        this.nodes = nodes;
        this.books = books;
        this.views = views;
        this.rebalancer = rebalancer;
        this.round = round;
    }

    void assign(List<Need> needs) {
        // Room may be short, so the allocations that are nearest to a loss choose first.
        Map<AllocationId, Long> margins = new HashMap<>();
        needs.forEach(need ->
                margins.computeIfAbsent(need.slot().allocationId(), id -> views.spareSlots(id, round.number())));
        List<Need> byUrgency = needs.stream()
                .sorted(Comparator.comparing(
                        need -> margins.getOrDefault(need.slot().allocationId(), 0L)))
                .toList();
        BlobberSelector selector = new BlobberSelector(nodes, books, round);
        RepairWorkload workload = new RepairWorkload(repairs, allocations);
        Outage outage = new Outage(nodes, books, round.settings(), round.number());
        byUrgency.forEach(need -> assign(need, selector, workload, outage));
    }

    /** A holder that is not at fault repairs its own slot. Any other loses it, if another blobber is free to take it. */
    private void assign(Need need, BlobberSelector selector, RepairWorkload workload, Outage outage) {
        SlotEntity slot = need.slot();
        NodeEntity holder = nodes.require(slot.blobberId());
        List<NodeId> declined = slot.obstacles().declined();
        Optional<NodeEntity> inPlace = Optional.of(holder)
                .filter(node -> node.isOnline(round.number())
                        && !declined.contains(node.id())
                        && (need.reason() != RepairOrder.Reason.DRAIN || slot.isBehind()));
        boolean ownWork = need.reason().isRepairedInPlace()
                && !need.lastTarget().equals(holder.id())
                && !holder.isDraining()
                // Otherwise it could report a loss after each rebuild, and never be checked.
                && !(slot.hasReportedLoss() && slot.isUnverified());
        inPlace.filter(node -> ownWork)
                .or(() -> chosenByOwner(slot, need.lastTarget(), selector, workload))
                .or(() -> isOnlyUnwanted(need, holder)
                        ? Optional.empty()
                        : best(
                                slot,
                                need.lastTarget(),
                                workload.takingFrom(holder.id()),
                                node -> true,
                                selector,
                                workload))
                .or(() -> inPlace)
                .ifPresent(target -> {
                    repairs.withdraw(slot, round);
                    workload.add(order(slot, target, reasonFor(need, holder, target, outage)));
                });
    }

    /** The blobber that would take a slot now, whose holder its owner has turned away. */
    Optional<NodeEntity> chosenByOwner(SlotEntity slot) {
        return chosenByOwner(
                slot, NodeId.NONE, new BlobberSelector(nodes, books, round), new RepairWorkload(repairs, allocations));
    }

    Optional<String> whyUnfit(NodeEntity node, SlotEntity slot) {
        AllocationAccount account = books.view().allocation(slot.allocationId());
        Allocation.Funding funding = account.funding(0);
        return new BlobberSelector(nodes, books, round)
                .whyUnfit(
                        node,
                        account.requireSlot(slot.blobberId()).reserved(),
                        funding.readPriceRange(),
                        funding.writePriceRange())
                .map(reason -> "it is " + reason);
    }

    /** Empty unless the owner has had a holder of the allocation replaced. */
    private Optional<NodeEntity> chosenByOwner(
            SlotEntity slot, NodeId lastTarget, BlobberSelector selector, RepairWorkload workload) {
        NodeId wanted = slot.obstacles().wanted();
        if (!wanted.equals(NodeId.NONE) && slot.obstacles().unwanted().contains(slot.blobberId())) {
            return best(slot, lastTarget, Map.of(wanted, 0L), node -> node.id().equals(wanted), selector, workload);
        }
        List<NodeId> unwanted = unwanted(slot.allocationId());
        return unwanted.isEmpty()
                ? Optional.empty()
                : best(
                        slot,
                        lastTarget,
                        workload.takingFrom(slot.blobberId()),
                        node -> !unwanted.contains(node.id()),
                        selector,
                        workload);
    }

    /** Such a slot waits for a blobber that its owner wants. One that is in danger goes to any. */
    private static boolean isOnlyUnwanted(Need need, NodeEntity holder) {
        return need.reason() == RepairOrder.Reason.DRAIN && !holder.isDraining();
    }

    private Optional<NodeEntity> best(
            SlotEntity slot,
            NodeId lastTarget,
            Map<NodeId, Long> taking,
            Predicate<NodeEntity> suitable,
            BlobberSelector selector,
            RepairWorkload workload) {
        List<NodeId> declined = slot.obstacles().declined();
        return selector.forRepair(
                new BlobberSelector.SlotToMove(
                        slot.allocationId(),
                        slot.blobberId(),
                        otherHolders(slot),
                        lastTarget,
                        taking,
                        suitable.and(node -> !declined.contains(node.id()))),
                workload::promisedBy);
    }

    private List<NodeId> unwanted(AllocationId allocationId) {
        return slots.of(allocationId).stream()
                .flatMap(slot -> slot.obstacles().unwanted().stream())
                .toList();
    }

    /** Moves one slot of each allocation that can be spread further. It is paid like a drain, since nobody is at fault. */
    void rebalance() {

        BlobberSelector selector = new BlobberSelector(nodes, books, round);
        List<AllocationId> uneven = rebalancer.uneven(selector.considered());
        if (uneven.isEmpty()) {
            return;
        }
        RepairWorkload workload = new RepairWorkload(repairs, allocations);
        for (AllocationId allocationId : uneven) {
            List<NodeId> failed = rebalancer.recentlyFailed(allocationId);
            List<NodeId> unwanted = unwanted(allocationId);
            for (SlotEntity slot : rebalancer.movable(allocationId)) {
                Predicate<NodeEntity> suitable = rebalancer
                        .isBetterPlace(slot)
                        .and(node -> !unwanted.contains(node.id()))
                        .and(node -> !failed.contains(node.id()) && workload.slotsFor(node.id()) < MOVES_PER_TARGET);
                Optional<NodeEntity> target = selector.forRepair(
                        new BlobberSelector.SlotToMove(
                                allocationId, slot.blobberId(), otherHolders(slot), NodeId.NONE, Map.of(), suitable),
                        workload::promisedBy);
                if (target.isPresent()) {
                    workload.add(order(slot, target.get(), RepairOrder.Reason.DRAIN));
                    break;
                }
            }
        }
    }

    private RepairOrder.Reason reasonFor(Need need, NodeEntity holder, NodeEntity target, Outage outage) {
        if (need.reason() == RepairOrder.Reason.DRAIN && target.equals(holder)) {
            return RepairOrder.Reason.MISSED_COMMIT;
        }
        // After a mass failure nodes come back one by one, so the grace starts again.
        boolean excused = need.reason() == RepairOrder.Reason.OFFLINE
                && (outage.excuses(holder) || !round.isPast(holder.awaySince(), Setting.OFFLINE_GRACE_ROUNDS));
        return excused ? RepairOrder.Reason.OUTAGE : need.reason();
    }

    /** The blobbers that hold, are about to hold, or may still have parts of the allocation's other slots, or this one's gaps. */
    List<NodeEntity> otherHolders(SlotEntity slot) {
        return slots.of(slot.allocationId()).stream()
                .flatMap(sibling -> Stream.concat(
                        sibling.obstacles().formers().stream(),
                        sibling.index() == slot.index()
                                ? Stream.empty()
                                : Stream.concat(
                                        Stream.of(sibling.blobberId()),
                                        Stream.ofNullable(sibling.order()).map(RepairOrder::targetId))))
                .distinct()
                .map(nodes::require)
                .toList();
    }

    private RepairOrder order(SlotEntity slot, NodeEntity target, RepairOrder.Reason reason) {
        String id = Hashes.sha3(Hashes.join(slot.id(), round.number())).hex();
        RepairOrder order = new RepairOrder(
                        id,
                        slot.allocationId(),
                        slot.index(),
                        slot.blobberId(),
                        target.id(),
                        reason,
                        round.number(),
                        "")
                .signedBy(round.ledger());
        repairs.order(slot, order);
        return order;
    }
}
