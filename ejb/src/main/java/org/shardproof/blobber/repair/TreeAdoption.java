package org.shardproof.blobber.repair;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.blobber.tree.DraftTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.node.NodeContext;

/**
 * A rebuild's last step: it follows the owner's writes in ever shorter passes, pauses them for the last, has the ledger
 * countersign the tree, and switches to it.
 */
final class TreeAdoption {
    private static final Logger LOG = Logger.getLogger(TreeAdoption.class.getName());
    private static final int ATTEMPTS = 3;

    /** After this long, a commit that the ledger has not recorded is taken to have lost its writer. */
    private static final long WRITER_SECONDS = 300;

    /** After a pass this short, so little is left that writers are paused for the rest. */
    private static final Duration SHORT_PASS = Duration.ofMillis(500);

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final RecordReplica replica;
    private final SlotShards shards;
    private final RebuildRecorder recorder;
    private final RepairOrder order;
    private final boolean overlay;
    private final WritePause pause;
    private final Runnable checkNotStopped;

    private @Nullable TreeSync sync;
    /** The number of the blobber's latest marker when the latest pass began. */
    private long marker;

    private long versionSeen;
    private boolean orphans;

    /** With {@code overlay} the blobber's own tree is taken to be sound, and only behind. */
    TreeAdoption(
            NodeContext node,
            LocalSlots localSlots,
            RecordReplica replica,
            SlotShards shards,
            RebuildRecorder recorder,
            boolean overlay,
            Runnable checkNotStopped) {
        this.node = node;
        this.localSlots = localSlots;
        this.replica = replica;
        this.shards = shards;
        this.recorder = recorder;
        this.order = recorder.order();
        this.overlay = overlay;
        this.pause = new WritePause(node, order);
        this.checkNotStopped = checkNotStopped;
        this.orphans = !overlay;
    }

    /** Returns whether there may be shards that no row names. */
    boolean run() {
        // The bulk of the records comes before writers are paused.
        replica.tryToFetch(order.allocationId());
        catchUp();
        for (int failures = 0; ; ) {
            try (pause) {
                pause.begin();
                finish();
                // The new roster, which makes this blobber count for a reader.
                replica.tryToFetch(order.allocationId());
                return orphans;
            } catch (Outdated e) {
                // A pass that outlasted the pause was bound to be overtaken, and has still gained on the writers.
                if (!pause.wasInterrupted() && ++failures == ATTEMPTS) {
                    throw e;
                }
            }
            long seen = -1;
            while (pause.isYielding() && seen != versionSeen) {
                seen = versionSeen;
                pass();
            }
        }
    }

    private void catchUp() {
        long before = Long.MAX_VALUE;
        while (true) {
            long start = System.nanoTime();
            pass();
            long took = System.nanoTime() - start;
            if (took < SHORT_PASS.toNanos() || took > before / 4 * 3) {
                return;
            }
            before = took;
        }
    }

    private void finish() {
        Allocation allocation =
                pass().orElseThrow(() -> new Outdated("the owner wrote during the rebuild's last step"));
        requireNoWriter(allocation);
        TreeSync done = syncFor(allocation);
        try {
            replica.fetchForRebuild(allocation.version());
            WriteMarker countersigned = countersign(allocation.version(), done.gaps());
            localSlots.adopt(
                    order.allocationId(), marker, local -> local.adopt(done.draft(), countersigned, order.id()));
            if (!order.targetId().equals(order.fromId())) {
                redeem(countersigned, allocation.version().seal(order.slot()));
            }
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.CONFLICT ? new Outdated(e.getMessage()) : e;
        }
    }

    /** Brings the draft up to date once. Returns the allocation if the draft then matches its version. */
    private Optional<Allocation> pass() {
        long latest = localSlots.read(order.allocationId(), local -> local.row().latestMarker());
        // An overlay describes its differences from one tree only.
        if (overlay && latest != marker) {
            sync = null;
        }
        marker = latest;
        Allocation allocation = node.ledger().allocation(order.allocationId());
        VerifiedTree.checkSigned(allocation, allocation.version());
        versionSeen = allocation.version().number();
        ShardproofException.require(!replica.isAheadOf(allocation), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        return syncFor(allocation).pass(allocation) ? Optional.of(allocation) : Optional.empty();
    }

    private TreeSync syncFor(Allocation allocation) {
        if (sync == null) {
            localSlots.update(order.allocationId(), local -> orphans |= local.dropOtherTrees());
            Set<Hash> suspect = new HashSet<>(allocation.slot(order.slot()).gaps());
            suspect.addAll(recorder.skippedShards());
            DraftTree.Id draft = new DraftTree.Id(
                    Hashes.sha3(Hashes.join(order.id(), node.random().nextLong()))
                            .hex(),
                    overlay);
            sync = new TreeSync(
                    node.ledger(),
                    localSlots,
                    shards,
                    order,
                    draft,
                    suspect,
                    new TreeSync.Pacing(checkNotStopped, pause));
        }
        return sync;
    }

    private WriteMarker countersign(AllocationVersion version, List<MissingShard> gaps) {
        if (!gaps.isEmpty()) {
            node.ledger().execute(new Input.RepairFailed(order.id(), gaps, false));
        }
        WriteMarker.Tree tree = version.tree(order.slot());
        WriteMarker signed = Json.parse(
                node.ledger().execute(new Input.RepairMarker(order.id(), tree, version.seal(order.slot()), gaps)),
                WriteMarker.class);
        ShardproofException.require(
                signed.isFrom(node.ledger().key(), order.allocationId(), node.id())
                        && signed.allocationRoot().equals(tree.allocationRoot()),
                ErrorCode.INVALID_SIGNATURE,
                "the repair marker is not the ledger's for the rebuilt tree");
        return signed;
    }

    /**
     * Done while writers are still paused, because until then neither the old holder of the slot nor this one counts
     * towards a write.
     */
    private void redeem(WriteMarker countersigned, Hash seal) {
        try {
            node.ledger().execute(new Input.CommitConnection(countersigned, new byte[0], seal, Hash.NONE));
        } catch (ShardproofException e) {
            LOG.log(Level.FINE, "the worker that redeems markers has sent it, or will", e);
        }
    }

    /** Switching trees would discard a commit that this blobber has acknowledged and the ledger is about to record. */
    private void requireNoWriter(Allocation allocation) {
        WriteMarker latest = localSlots
                .read(order.allocationId(), local -> Optional.ofNullable(local.latestMarker()))
                .orElse(null);
        long recent = node.clock().instant().getEpochSecond() - WRITER_SECONDS;
        if (latest != null && allocation.isOvertakenBy(latest, order.slot()) && latest.timestamp() > recent) {
            throw new Outdated("a commit is under way");
        }
    }

    /** The draft is complete, but the owner has written a newer version since. */
    private static final class Outdated extends ShardproofException {
        private static final long serialVersionUID = 1;

        Outdated(String message) {
            super(ErrorCode.CONFLICT, message);
        }
    }
}
