package org.shardproof.blobber.repair;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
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
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final RepairOrder order;
    private final RebuildRecorder recorder;
    private final SlotShards shards;
    private final LatestJobLock.Permit permit;

    /** Whether the blobber has only missed commits, so that the shards that it holds need no check. */
    private final boolean onlyBehind;

    SlotRebuild(
            NodeContext node,
            LocalSlots localSlots,
            RecordReplica replica,
            StagingArea staging,
            Allocation allocation,
            RebuildRecorder recorder,
            LatestJobLock.Permit permit) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
        this.order = recorder.order();
        this.recorder = recorder;
        this.shards = new SlotShards(node, localSlots, staging, allocation, recorder);
        this.permit = permit;
        Allocation.Slot slot = allocation.slot(order.slot());
        this.onlyBehind = order.isCatchUp()
                && slot.gaps().isEmpty()
                && localSlots.read(
                        allocation.id(), local -> local.continues(slot.redeemed()) && !local.isRebuiltBy(order.id()));
    }

    /** The files to check, in an order that does not change. A blobber that is only behind finds its own in the last step. */
    public Replies.ObjectPage filesAfter(String cursor) {
        return onlyBehind
                ? new Replies.ObjectPage(List.of(), "")
                : node.ledger().objects(order.allocationId(), RemotePath.NONE, cursor, "");
    }

    public String cursorOf(ObjectRecord file) {
        return shards.pathHashOf(file).hex();
    }

    /** The file's shard and its thumbnail's, unless they are here and sound. One that cannot be rebuilt is left for the last step. */
    public Optional<Rebuilt> rebuildIfNeeded(ObjectRecord file) {
        return permit.get(() -> recorder.recordingFailure(() -> rebuildUnsound(file)));
    }

    public void install(List<Rebuilt> rebuilt) {
        Map<ShardContent, Path> staged = new HashMap<>();
        rebuilt.forEach(some -> staged.putAll(some.files()));
        permit.get(() -> recorder.recordingFailure(() -> {
            shards.install(staged);
            return true;
        }));
    }

    /**
     * Builds the slot's tree for the latest version, has the ledger countersign it, and switches to it.
     * {@code checkNotStopped} is run between files, and throws to stop the job.
     */
    public void adoptTree(Runnable checkNotStopped) {
        permit.run(() -> {
            boolean orphans = recorder.recordingFailure(
                    new TreeAdoption(node, localSlots, replica, shards, recorder, onlyBehind, checkNotStopped)::run);
            recorder.update(RebuildEntity::succeeded);
            if (orphans) {
                localSlots.sweep(order.allocationId());
            }
        });
    }

    private Optional<Rebuilt> rebuildUnsound(ObjectRecord file) {
        Map<ShardContent, Path> staged = new HashMap<>();
        for (ObjectRecord part : shards.partsOf(file)) {
            if (shards.holds(part, !order.isCatchUp())) {
                recorder.progress().count(part.size(order.slot()));
            } else if (shards.rebuild(
                            part, staged, recorder.skippedShards().size() < MissingShard.PER_SLOT, nanos -> {})
                    == SlotShards.Outcome.TOO_FEW_SOURCES) {
                recorder.update(task -> task.skipShard(shards.rootOf(part)));
            }
        }
        return staged.isEmpty() ? Optional.empty() : Optional.of(new Rebuilt(staged));
    }
}
