package org.shardproof.ledger.repair;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.allocation.Successions;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.Holders;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Takes an owner's call to replace a blobber. The {@link RepairPlanner} then moves the slot as for a drain. */
public record Replacements(
        AllocationRepository allocations,
        SlotRepository slots,
        NodeRepository nodes,
        RepairRepository repairs,
        RepairAssigner assigner,
        Round round) {
    /** A blobber that is to replace itself stays, which calls a replacement off. */
    public void request(String senderId, Input.ReplaceBlobber call) {
        AllocationEntity allocation = allocations.requireOpen(call.allocationId());
        expect(allocation.owner().id().equals(senderId), "only the owner can change an allocation");
        expect(allocation.isRecorded(), "the network cannot rebuild a slot of a Züs client's allocation");
        expect(
                !new Successions(allocations).isUnfinished(allocation),
                "the copy of a recode keeps its blobbers until it is finished");
        List<SlotEntity> all = slots.of(allocation.id());
        SlotEntity slot = all.stream()
                .filter(held -> held.blobberId().equals(call.from()))
                .findFirst()
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.NOT_FOUND, "that blobber holds no slot of the allocation"));
        Stream<NodeId> unwanted = Stream.concat(slot.obstacles().unwanted().stream(), Stream.of(call.from()));
        slot.setObstacles(slot.obstacles()
                .choosing(
                        unwanted.distinct().filter(id -> !id.equals(call.to())).toList(), call.to()));
        if (call.to().equals(call.from())) {
            return;
        }
        expect(
                call.to().equals(NodeId.NONE) || nodes.require(call.to()).role() == Role.BLOBBER,
                "only a blobber can take a slot");
        NodeEntity target = assigner.chosenByOwner(slot).orElseThrow(() -> noTarget(slot, call.to()));
        Holders after = holders(allocation, all, held -> held.equals(slot) ? target : nodes.require(held.blobberId()));
        ShardproofException.require(
                call.allowSameMachine()
                        || !after.haveSinglePointOfFailure()
                        || holders(allocation, all, held -> nodes.require(held.blobberId()))
                                .haveSinglePointOfFailure(),
                ErrorCode.TOO_FEW_BLOBBERS,
                "with " + target.name() + " the allocation would have "
                        + after.domains().weakest()
                        + ", so the loss of that one machine would lose every file; choose a blobber on another, or accept the risk with --allow-same-machine");
        allocations.objects(allocation.id()).protection().checkCanReplace(call.from(), call.to(), round.time());
        RepairOrder open = slot.order();
        if (open != null
                && !slot.isCountersigned()
                && !call.to().equals(NodeId.NONE)
                && !open.targetId().equals(call.to())) {
            repairs.withdraw(slot, round);
        }
    }

    private ShardproofException noTarget(SlotEntity slot, NodeId wanted) {
        if (wanted.equals(NodeId.NONE)) {
            return new ShardproofException(
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "no other blobber can take the slot; it takes one that has none of the allocation,"
                            + " is online, and has room and stake for it at the allocation's prices");
        }
        NodeEntity node = nodes.require(wanted);
        return new ShardproofException(
                ErrorCode.TOO_FEW_BLOBBERS,
                node.name() + " cannot take the slot: "
                        + (assigner.otherHolders(slot).contains(node)
                                ? "it has another of the allocation"
                                : assigner.whyUnfit(node, slot)
                                        .orElse("it has lately failed to rebuild it, or has promised its room")));
    }

    private static Holders holders(
            AllocationEntity allocation, List<SlotEntity> all, Function<SlotEntity, NodeEntity> holder) {
        return new Holders(
                allocation.layout().data(),
                all.stream().filter(slot -> !slot.isPrimary()).map(holder).toList(),
                all.stream()
                        .filter(SlotEntity::isPrimary)
                        .map(holder)
                        .findFirst()
                        .orElse(null));
    }

    private static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.INVALID_OPERATION, otherwise);
    }
}
