package org.shardproof.ledger.allocation;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;

/**
 * What keeps a slot from being repaired in full. It is stored as JSON.
 *
 * @param gaps the shards that its holder lacks, since a rebuild had to leave them out
 * @param formers the blobbers that held the slot before, and may still have those shards
 * @param stuck the files that the open order's target cannot rebuild
 * @param declined the blobbers that could not carry out an order
 * @param round the round of the last rebuild or refusal
 * @param version the allocation's version at the last rebuild
 */
public record RepairObstacles(
        List<MissingShard> gaps,
        List<NodeId> formers,
        List<MissingShard> stuck,
        List<NodeId> declined,
        long round,
        long version) {
    static final RepairObstacles NONE = new RepairObstacles(List.of(), List.of(), List.of(), List.of(), 0, 0);

    static RepairObstacles ofFormers(List<NodeId> formers) {
        return new RepairObstacles(List.of(), formers, List.of(), List.of(), 0, 0);
    }

    public boolean lacks(Hash validationRoot) {
        return gaps.stream().anyMatch(gap -> gap.validationRoot().equals(validationRoot));
    }

    public RepairObstacles stuckOn(List<MissingShard> files) {
        return new RepairObstacles(gaps, formers, files, declined, round, version);
    }

    /** The same shards, wherever their files are now. */
    RepairObstacles following(UnaryOperator<MissingShard> moved) {
        return new RepairObstacles(
                gaps.stream().map(moved).toList(),
                formers,
                stuck.stream().map(moved).toList(),
                declined,
                round,
                version);
    }

    public RepairObstacles declinedBy(List<NodeId> blobberIds, long now) {
        return new RepairObstacles(gaps, formers, stuck, blobberIds, now, version);
    }

    public RepairObstacles rebuilt(RepairOrder order, List<MissingShard> left, long now, long contentVersion) {
        Stream<NodeId> before =
                Stream.concat(formers.stream(), Stream.of(order.fromId())).filter(id -> !id.equals(order.targetId()));
        return left.isEmpty()
                ? NONE
                : new RepairObstacles(left, before.distinct().toList(), List.of(), List.of(), now, contentVersion);
    }

    boolean isNone() {
        return gaps.isEmpty() && formers.isEmpty() && stuck.isEmpty() && declined.isEmpty();
    }
}
