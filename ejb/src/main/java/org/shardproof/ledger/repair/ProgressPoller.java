package org.shardproof.ledger.repair;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.RebuildProgress;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/** Asks the targets of repairs how far they are. Their word is enough, since it decides nothing but an alert. */
public final class ProgressPoller {
    /** How often a repair is asked about in the time that it has to advance. */
    private static final long POLLS = 10;

    private final NodeContext node;
    private final Database database;

    private record Target(PieceChallenge.Party blobber, List<String> repairIds) {}

    public ProgressPoller(NodeContext node, Database database) {
        this.node = node;
        this.database = database;
    }

    public void step() {
        List<Target> due = database.read(this::due);
        if (due.isEmpty() && database.read(this::ended).isEmpty()) {
            return;
        }
        Map<String, RebuildProgress> answers = new ConcurrentHashMap<>();
        // One target's repairs are asked about in turn, so that one that hangs holds one thread, and only once.
        node.clients().parallel().each(due, target -> {
            target.repairIds().forEach(id -> ask(target.blobber(), id, answers));
            return true;
        });
        database.update(entities -> {
            ended(entities).forEach(entities::remove);
            due.forEach(target -> record(entities, target, answers));
        });
    }

    private void ask(PieceChallenge.Party blobber, String repairId, Map<String, RebuildProgress> answers) {
        try {
            answers.put(repairId, node.clients().progress(blobber, repairId));
        } catch (ShardproofException e) {
            // It has yet to take this order up, and may well be at the others.
            if (e.code() != ErrorCode.NOT_FOUND) {
                throw e;
            }
        }
    }

    private List<Target> due(EntityManager entities) {
        long round = new ChainRepository(entities).height();
        StallDetector stalls = new StallDetector(entities, node.settings(), round);
        long pause = node.settings().get(Setting.REPAIR_STALL_ROUNDS) / POLLS;
        return stalls.ordered().stream()
                .collect(Collectors.groupingBy(repair -> repair.view().order().targetId()))
                .entrySet()
                .stream()
                .filter(target -> target.getValue().stream()
                        .anyMatch(repair -> round - stalls.progressOf(repair).askedRound() > pause))
                .map(target -> new Target(
                        new NodeRepository(entities).require(target.getKey()).party(),
                        target.getValue().stream()
                                .map(repair -> repair.view().order().id())
                                .toList()))
                .toList();
    }

    private void record(EntityManager entities, Target target, Map<String, RebuildProgress> answers) {
        long round = new ChainRepository(entities).height();
        StallDetector stalls = new StallDetector(entities, node.settings(), round);
        List<ProgressEntity> queued = new ArrayList<>();
        boolean busy = false;
        for (String id : target.repairIds()) {
            RepairEntity repair = entities.find(RepairEntity.class, id);
            if (repair == null || repair.view().closedRound() > 0) {
                continue;
            }
            RepairOrder order = repair.view().order();
            ProgressEntity row = entities.merge(stalls.progressOf(repair));
            RebuildProgress progress = answers.get(id);
            row.asked(round, progress != null && progress.status() == TaskState.HANDLING);
            if (progress != null && progress.status() == TaskState.PENDING) {
                queued.add(row);
            } else if (progress != null) {
                long slotBytes = new AllocationRepository(entities)
                        .require(order.allocationId())
                        .version()
                        .tree(order.slot())
                        .size();
                busy |= row.told(progress, slotBytes, round);
            }
        }
        // A job that waits for its turn is as far from stalling as those ahead of it.
        if (busy || hasJustFinishedOne(entities, target, round)) {
            queued.forEach(row -> row.advanced(round));
        }
    }

    private boolean hasJustFinishedOne(EntityManager entities, Target target, long round) {
        return !entities.createQuery(
                        "select r.id from RepairEntity r where r.state = ?1 and r.targetId = ?2 and r.closedRound > ?3",
                        String.class)
                .setParameter(1, Repair.State.DONE)
                .setParameter(2, target.blobber().id())
                .setParameter(3, round - 2 * node.settings().get(Setting.REPAIR_STALL_ROUNDS) / POLLS)
                .setMaxResults(1)
                .getResultList()
                .isEmpty();
    }

    private List<ProgressEntity> ended(EntityManager entities) {
        return entities.createQuery(
                        "select p from ProgressEntity p, SlotEntity s where s.id = p.slotId and s.repair.openOrder is null",
                        ProgressEntity.class)
                .getResultList();
    }
}
