package org.shardproof.blobber.commit;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.sync.RecordReplica;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.blobber.upload.CapacityCheck;
import org.shardproof.blobber.upload.StagedChange;
import org.shardproof.blobber.upload.UploadSessions;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.node.NodeContext;

/**
 * Commits an upload session, or rolls the latest commit back, if the owner's marker matches what the blobber computes.
 */
public final class Committer {
    private static final long SECONDS_AHEAD = 180;

    /** A proof carries every marker since the last one redeemed, and a validator takes only so many. */
    private static final int UNREDEEMED_MARKERS = 1000;

    /** A commit holds its directories in memory, and one write brings a commit to every blobber in this JVM at once. */
    private static final Semaphore CONCURRENT_COMMITS =
            new Semaphore(Math.max(2, (int) (Runtime.getRuntime().maxMemory() >> 29)), true);

    private final NodeContext node;
    private final LocalSlots localSlots;
    private final UploadSessions sessions;
    private final CapacityCheck capacity;
    private final SlotProtection protection;

    public Committer(
            NodeContext node,
            LocalSlots localSlots,
            UploadSessions sessions,
            CapacityCheck capacity,
            RecordReplica replica) {
        this.node = node;
        this.localSlots = localSlots;
        this.sessions = sessions;
        this.capacity = capacity;
        this.protection = new SlotProtection(node, localSlots, replica);
    }

    /** Shards are synced in their place first and the rows after, so no row ever names a shard that is not there. */
    public BlobberReplies.Committed commit(
            SlotTerms terms, String sessionId, WriteMarker marker, Map<RemotePath, String> fileIds) {
        refuseUnless(!marker.isRollback(), "the marker does not change the root");
        // Before the transaction, since it may ask the ledger.
        checkCapacity(terms, marker);
        long versionBefore = protection.versionBefore(terms);
        return apply(terms, sessionId, marker, local -> {
            ShardproofException.require(
                    sessions.isOpen(terms, sessionId), ErrorCode.INVALID_OPERATION, "the connection has no changes");
            Path folder = sessions.folder(terms, sessionId);
            List<StagedChange> changes = sessions.changes(folder);
            ShardproofException.require(
                    !changes.isEmpty(), ErrorCode.INVALID_OPERATION, "the connection has no changes");
            StoredTree tree = local.tree();
            TreeEditor<TreeEntry> editor = tree.editor(fileIds, marker.timestamp());
            changes.forEach(change -> change.applyTo(editor, terms, marker.timestamp()));
            TreeEditor.Edit<TreeEntry> edit = editor.finish();
            Ref root = edit.root().ref();
            checkDescribes(marker, root);
            protection.check(terms, local, edit);
            local.row().setCommittedOn(versionBefore);
            ShardproofException.require(
                    marker.size() == root.size() - tree.root().map(Ref::size).orElse(0L),
                    ErrorCode.INVALID_CHAIN_SIZE,
                    "the marker's size is not the change in what this blobber stores");

            Set<ShardContent> kept =
                    edit.written().stream().flatMap(TreeEntry::shards).collect(Collectors.toSet());
            install(terms, folder, changes, shard -> kept.contains(shard) || local.uses(shard));
            tree.preCommit(edit, local.row().latestMarker() + 1);
        });
    }

    /** Undoes the latest commit, and discards what the session has staged since. */
    public BlobberReplies.Committed rollback(SlotTerms terms, String sessionId, WriteMarker marker) {
        refuseUnless(marker.isRollback(), "a rollback marker has two equal roots");
        protection.checkRollback(terms, marker);
        return apply(terms, sessionId, marker, local -> {
            ShardproofException.require(
                    !local.isSettled(), ErrorCode.INVALID_OPERATION, "the time to roll this commit back is over");
            local.tree().rollBack(local.row().latestMarker() + 1);
            checkDescribes(marker, local.tree().root().orElse(null));
        });
    }

    /**
     * For files that were sent again unchanged. The tree stays the same, and the new shards replace ones that may be
     * damaged.
     */
    public void refresh(SlotTerms terms, String sessionId) {
        Path folder = sessions.folder(terms, sessionId);
        localSlots.change(terms.allocationId(), local -> install(terms, folder, sessions.changes(folder), local::uses));
        sessions.discard(terms.allocationId(), sessionId);
    }

    public BlobberReplies.LatestMarkers latestMarkers(SlotTerms terms) {
        return localSlots.read(
                terms.allocationId(),
                local -> new BlobberReplies.LatestMarkers(
                        local.latestMarker(),
                        local.marker(local.row().latestMarker() - 1),
                        BlobberReplies.VERSION,
                        local.isSettled()));
    }

    private BlobberReplies.Committed apply(
            SlotTerms terms, String sessionId, WriteMarker marker, Consumer<LocalSlot> change) {
        refuseUnless(marker.isChained() || !terms.signedRequests(), "the marker has no chain hash");
        refuseUnless(
                marker.isFrom(terms.owner(), terms.allocationId(), node.id()),
                "the marker is not the owner's for this blobber and allocation");
        AtomicBoolean applied = new AtomicBoolean();
        CONCURRENT_COMMITS.acquireUninterruptibly();
        try {
            localSlots.change(terms.allocationId(), local -> {
                WriteMarker latest = local.latestMarker();
                // An equal marker means that the reply to the first try was lost.
                if (!marker.saysTheSameAs(latest)) {
                    checkOrderAndTime(terms, latest, marker);
                    ShardproofException.require(
                            terms.signedRequests()
                                    || marker.isRollback()
                                    || local.row().unredeemed() < UNREDEEMED_MARKERS,
                            ErrorCode.LIMIT_EXCEEDED,
                            UNREDEEMED_MARKERS + " markers wait to be redeemed; try again later");
                    change.accept(local);
                    local.append(marker);
                    applied.set(true);
                }
            });
        } finally {
            CONCURRENT_COMMITS.release();
        }
        // Anybody may hold a copy of the latest marker, so sending it again must not discard a session.
        if (applied.get()) {
            sessions.discard(terms.allocationId(), sessionId);
        }
        return new BlobberReplies.Committed(marker.allocationRoot(), true, new BlobberReplies.StoredMarker(marker));
    }

    /**
     * Uses the marker's size, which the commit then checks against the tree. A repeated commit needs no more capacity.
     */
    private void checkCapacity(SlotTerms terms, WriteMarker marker) {
        Optional<Ref> root =
                localSlots.read(terms.allocationId(), local -> local.tree().root());
        if (marker.size() > 0 && !root.map(Ref::hash).orElse(Hash.NONE).equals(marker.allocationRoot())) {
            capacity.check(terms, root.map(Ref::size).orElse(0L) + marker.size(), "the allocation is full");
        }
    }

    private void checkOrderAndTime(SlotTerms terms, @Nullable WriteMarker latest, WriteMarker marker) {
        MarkerChain.checkFollows(latest, marker);
        long horizon = Math.max(node.clock().instant().getEpochSecond(), latest == null ? 0 : latest.timestamp())
                + SECONDS_AHEAD;
        refuseUnless(
                marker.timestamp() >= terms.startTime() && marker.timestamp() <= horizon,
                "the marker is dated before the allocation began, or in the future; check the clock");
    }

    private void install(SlotTerms terms, Path folder, List<StagedChange> changes, Predicate<ShardContent> wanted) {
        localSlots
                .shards()
                .install(
                        terms.allocationId(),
                        changes.stream()
                                .flatMap(StagedChange::shards)
                                .distinct()
                                .filter(wanted)
                                .collect(Collectors.toMap(
                                        shard -> shard, shard -> UploadSessions.finalizedShard(folder, shard))));
    }

    private static void checkDescribes(WriteMarker marker, @Nullable Ref root) {
        WriteMarker.Tree tree = WriteMarker.Tree.of(root);
        ShardproofException.require(
                marker.allocationRoot().equals(tree.allocationRoot()),
                ErrorCode.ALLOCATION_ROOT_MISMATCH,
                "the marker's root is not the one that this blobber computed");
        ShardproofException.require(
                marker.fileMetaRoot().equals(tree.fileMetaRoot()),
                ErrorCode.FILE_META_ROOT_MISMATCH,
                "the marker's file-meta root is not the one that this blobber computed");
        ShardproofException.require(
                !marker.isChained() || marker.chainSize() == tree.size(),
                ErrorCode.INVALID_CHAIN_SIZE,
                "the marker's size is not what this blobber stores");
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.WRITE_MARKER_VERIFICATION_FAILED, message);
    }
}
