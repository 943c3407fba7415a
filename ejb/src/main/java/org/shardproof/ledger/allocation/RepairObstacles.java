package org.shardproof.ledger.allocation;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
 * @param choice null unless the owner has had a holder of the slot replaced
 */
public record RepairObstacles(
        List<MissingShard> gaps,
        List<NodeId> formers,
        List<MissingShard> stuck,
        List<NodeId> declined,
        long round,
        long version,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Choice choice) {
    static final RepairObstacles NONE = ofFormers(List.of());

    /** The holders that the owner has turned away, and the blobber that it last asked for, if any. */
    public record Choice(List<NodeId> unwanted, NodeId wanted) {}

    static RepairObstacles ofFormers(List<NodeId> formers) {
        return new RepairObstacles(List.of(), formers, List.of(), List.of(), 0, 0, null);
    }

    public boolean lacks(Hash validationRoot) {
        return gaps.stream().anyMatch(gap -> gap.validationRoot().equals(validationRoot));
    }

    public RepairObstacles stuckOn(List<MissingShard> files) {
        return new RepairObstacles(gaps, formers, files, declined, round, version, choice);
    }

    /** The same shards, wherever their files are now. */
    RepairObstacles following(UnaryOperator<MissingShard> moved) {
        return new RepairObstacles(
                gaps.stream().map(moved).toList(),
                formers,
                stuck.stream().map(moved).toList(),
                declined,
                round,
                version,
                choice);
    }

    public RepairObstacles declinedBy(List<NodeId> blobberIds, long now) {
        return new RepairObstacles(gaps, formers, stuck, blobberIds, now, version, choice);
    }

    public RepairObstacles choosing(List<NodeId> unwanted, NodeId wanted) {
        return new RepairObstacles(
                gaps,
                formers,
                stuck,
                declined,
                round,
                version,
                unwanted.isEmpty() ? null : new Choice(unwanted, wanted));
    }

    public List<NodeId> unwanted() {
        return choice == null ? List.of() : choice.unwanted();
    }

    public NodeId wanted() {
        return choice == null ? NodeId.NONE : choice.wanted();
    }

    public RepairObstacles rebuilt(RepairOrder order, List<MissingShard> left, long now, long contentVersion) {
        Stream<NodeId> before =
                Stream.concat(formers.stream(), Stream.of(order.fromId())).filter(id -> !id.equals(order.targetId()));
        return left.isEmpty()
                ? NONE.choosing(unwanted(), wanted())
                : new RepairObstacles(
                        left, before.distinct().toList(), List.of(), List.of(), now, contentVersion, choice);
    }

    boolean isNone() {
        return choice == null && !needsReview(NodeId.NONE);
    }

    boolean needsReview(NodeId holder) {
        return !(gaps.isEmpty() && formers.isEmpty() && stuck.isEmpty() && declined.isEmpty())
                || unwanted().contains(holder);
    }
}
