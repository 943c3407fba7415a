package org.shardproof.blobber.repair;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.History;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.Gap;
import org.shardproof.core.ledger.RepairOrder;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.node.NodeContext;

/**
 * The steps of rebuilding a slot, each of which can be done again. Only this blobber's key is used: the ledger's order
 * opens the other blobbers to it, and every byte is checked against roots that the owner signed.
 */
public final class SlotRebuild {
    /** Shards that are rebuilt, verified and synced, and have yet to be moved into the store. */
    public record Rebuilt(Map<ShardContent, Path> files) {}

    private final NodeContext node;
    private final Holdings holdings;
    private final History history;
    private final RepairOrder order;
    private final RebuildLog log;
    private final SlotShards shards;
    private final Turns.Turn turn;

    /** Whether the blobber has only missed commits, so that what it holds needs no look. */
    private final boolean onlyBehind;

    SlotRebuild(
            NodeContext node,
            Holdings holdings,
            History history,
            StagingArea staging,
            Allocation allocation,
            RebuildLog log,
            Turns.Turn turn) {
        this.node = node;
        this.holdings = holdings;
        this.history = history;
        this.order = log.order();
        this.log = log;
        this.shards = new SlotShards(node, holdings, staging, allocation, log);
        this.turn = turn;
        Allocation.Slot slot = allocation.slot(order.slot());
        this.onlyBehind = order.isCatchUp()
                && slot.gaps().isEmpty()
                && holdings.read(
                        allocation.id(),
                        holding -> holding.continues(slot.redeemed()) && !holding.isRebuiltBy(order.id()));
    }

    /** The files to check, in an order that does not change. A blobber that is only behind finds its own in the last step. */
    public Replies.ObjectPage filesAfter(String cursor) {
        return onlyBehind
                ? new Replies.ObjectPage(List.of(), "")
                : node.ledger().objects(order.allocationId(), "", cursor, "");
    }

    public String cursorOf(ObjectRecord file) {
        return shards.pathHashOf(file);
    }

    /** The file's shard and its thumbnail's, unless they are here and sound. One that cannot be rebuilt is left for the last step. */
    public Optional<Rebuilt> rebuildIfNeeded(ObjectRecord file) {
        return turn.get(() -> log.notingFailure(() -> rebuildUnsound(file)));
    }

    public void install(List<Rebuilt> rebuilt) {
        Map<ShardContent, Path> staged = new HashMap<>();
        rebuilt.forEach(some -> staged.putAll(some.files()));
        turn.get(() -> log.notingFailure(() -> {
            shards.install(staged);
            return true;
        }));
    }

    /**
     * Builds the slot's tree for the latest version, has the ledger countersign it, and switches to it.
     * {@code requireWanted} is run between files, and throws to stop the job.
     */
    public void adoptTree(Runnable requireWanted) {
        turn.run(() -> {
            boolean orphans = log.notingFailure(
                    new TreeAdoption(node, holdings, history, shards, log, onlyBehind, requireWanted)::run);
            log.update(RebuildEntity::succeeded);
            if (orphans) {
                holdings.sweep(order.allocationId());
            }
        });
    }

    private Optional<Rebuilt> rebuildUnsound(ObjectRecord file) {
        Map<ShardContent, Path> staged = new HashMap<>();
        for (ObjectRecord part : shards.partsOf(file)) {
            if (shards.holds(part, !order.isCatchUp())) {
                log.meter().count(part.size(order.slot()));
            } else if (shards.rebuild(part, staged, log.passedOver().size() < Gap.PER_SLOT, nanos -> {})
                    == SlotShards.Outcome.TOO_FEW_SOURCES) {
                log.update(task -> task.passOver(shards.rootOf(part)));
            }
        }
        return staged.isEmpty() ? Optional.empty() : Optional.of(new Rebuilt(staged));
    }
}
