package org.shardproof.ledger.repair;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.registry.NodeRepository;

/** Decides which repairs to ask about, and records what their targets answer. */
public final class ProgressTracker {
    /** How often a repair is asked about in the time that it has to advance. */
    private static final long POLLS = 10;

    record Target(PieceChallenge.Party blobber, List<String> repairIds) {}

    private final RepairRepository repairs;
    private final AllocationRepository allocations;
    private final NodeRepository nodes;
    private final StallDetector stalls;
    private final Settings settings;
    private final long round;

    public ProgressTracker(
            RepairRepository repairs,
            AllocationRepository allocations,
            NodeRepository nodes,
            StallDetector stalls,
            Settings settings,
            long round) {
        this.repairs = repairs;
        this.allocations = allocations;
        this.nodes = nodes;
        this.stalls = stalls;
        this.settings = settings;
        this.round = round;
    }

    List<Target> due() {
        long pause = settings.get(Setting.REPAIR_STALL_ROUNDS) / POLLS;
        return repairs.inState(Repair.State.ORDERED).stream()
                .collect(Collectors.groupingBy(repair -> repair.view().order().targetId()))
                .entrySet()
                .stream()
                .filter(target -> target.getValue().stream()
                        .anyMatch(repair -> round - stalls.progressOf(repair).askedRound() > pause))
                .map(target -> new Target(
                        nodes.require(target.getKey()).party(),
                        target.getValue().stream()
                                .map(repair -> repair.view().order().id())
                                .toList()))
                .toList();
    }

    void record(Target target, Map<String, RebuildProgress> answers) {
        List<ProgressEntity> queued = new ArrayList<>();
        boolean busy = false;
        for (String id : target.repairIds()) {
            RepairEntity repair = repairs.find(id).orElse(null);
            // The target may have finished while it was being asked.
            if (repair == null || repair.view().state() != Repair.State.ORDERED) {
                continue;
            }
            RepairOrder order = repair.view().order();
            ProgressEntity row = repairs.store(stalls.progressOf(repair));
            RebuildProgress progress = answers.get(id);
            row.markAsked(round, progress != null && progress.status() == TaskState.HANDLING);
            if (progress != null && progress.status() == TaskState.PENDING) {
                queued.add(row);
            } else if (progress != null) {
                long slotBytes = allocations
                        .require(order.allocationId())
                        .version()
                        .tree(order.slot())
                        .size();
                busy |= row.report(progress, slotBytes, round);
            }
        }
        // A job that waits for its turn is as far from stalling as those ahead of it.
        long lately = round - 2 * settings.get(Setting.REPAIR_STALL_ROUNDS) / POLLS;
        if (busy || repairs.anyDoneSince(target.blobber().id(), lately)) {
            queued.forEach(row -> row.markAdvanced(round));
        }
    }

    boolean hasObsoleteRows() {
        return !repairs.obsoleteProgress().isEmpty();
    }

    void removeObsoleteRows() {
        repairs.obsoleteProgress().forEach(repairs::remove);
    }
}
