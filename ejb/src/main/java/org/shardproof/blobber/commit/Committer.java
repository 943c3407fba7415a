package org.shardproof.blobber.commit;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.holding.Holding;
import org.shardproof.blobber.holding.Holdings;
import org.shardproof.blobber.holding.StoredTree;
import org.shardproof.blobber.holding.Terms;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Content;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.TreeEditor;
import org.shardproof.node.NodeContext;

/** Commits a connection, or rolls the latest commit back, if the owner's marker says what the blobber computes itself. */
public final class Committer {
    private static final long SECONDS_AHEAD = 180;

    private final NodeContext node;
    private final Holdings holdings;
    private final Uploads uploads;

    public Committer(NodeContext node, Holdings holdings, Uploads uploads) {
        this.node = node;
        this.holdings = holdings;
        this.uploads = uploads;
    }

    /** Shards are synced in their place first and the rows after, so no row ever names a shard that is not there. */
    public BlobberReplies.Committed commit(
            Terms terms, String connectionId, WriteMarker marker, Map<String, String> fileIds) {
        refuseUnless(!marker.isRollback(), "the marker does not change the root");
        BlobberReplies.Committed committed = apply(terms, marker, holding -> {
            List<Uploads.Change> changes = uploads.changes(terms, connectionId);
            StoredTree tree = holding.tree();
            TreeEditor.Edit<Ref> edit = edit(tree.editor(fileIds), terms, changes);
            checkDescribes(marker, edit.root());
            ShardproofException.require(
                    edit.root().size() <= terms.capacity(), ErrorCode.MAX_ALLOCATION_SIZE, "the allocation is full");
            holdings.shards().install(terms.allocationId(), uploads.sealedShards(terms, connectionId, changes));
            return tree.preCommit(edit);
        });
        uploads.abandon(terms, connectionId);
        return committed;
    }

    public BlobberReplies.Committed rollback(Terms terms, WriteMarker marker) {
        refuseUnless(marker.isRollback(), "a rollback marker has two equal roots");
        return apply(terms, marker, holding -> {
            refuseUnless(
                    requireNonNull(holding.latestMarker()).clientId().equals(marker.clientId()),
                    "a repair cannot be rolled back");
            List<String> released = holding.tree().rollBack();
            checkDescribes(marker, holding.tree().root().orElse(null));
            return released;
        });
    }

    public BlobberReplies.LatestMarkers latestMarkers(Terms terms) {
        return holdings.read(
                terms.allocationId(),
                holding -> new BlobberReplies.LatestMarkers(
                        holding.latestMarker(), holding.marker(holding.row().latestMarker() - 1), "v2"));
    }

    private BlobberReplies.Committed apply(Terms terms, WriteMarker marker, Function<Holding, List<String>> change) {
        refuseUnless(marker.isChained(), "the marker has no chain hash");
        refuseUnless(
                marker.isFrom(terms.owner(), terms.allocationId(), node.id()),
                "the marker is not the owner's for this blobber and allocation");
        holdings.change(terms.allocationId(), holding -> {
            WriteMarker latest = holding.latestMarker();
            if (marker.equals(latest)) {
                // The reply to the first try was lost.
                return List.of();
            }
            MarkerChain.checkFollows(latest, marker);
            long horizon = Math.max(node.clock().instant().getEpochSecond(), latest == null ? 0 : latest.timestamp())
                    + SECONDS_AHEAD;
            refuseUnless(
                    marker.timestamp() >= terms.startTime() && marker.timestamp() <= horizon,
                    "the marker is dated before the allocation began, or in the future; check the clock");
            List<String> released = change.apply(holding);
            holding.append(marker);
            return released;
        });
        return new BlobberReplies.Committed(marker.allocationRoot(), true);
    }

    private static TreeEditor.Edit<Ref> edit(TreeEditor<Ref> editor, Terms terms, List<Uploads.Change> changes) {
        for (Uploads.Change change : changes) {
            Content content = change.content();
            if (content == null) {
                editor.mkdir(change.path());
            } else {
                editor.put(change.path(), fileId -> Ref.file(terms.allocationId(), change.path(), fileId, content));
            }
        }
        return editor.finish();
    }

    private static void checkDescribes(WriteMarker marker, @Nullable Ref root) {
        WriteMarker.Tree tree = root == null
                ? new WriteMarker.Tree("", "", 0)
                : new WriteMarker.Tree(root.hash(), root.fileMetaHash(), root.size());
        ShardproofException.require(
                marker.allocationRoot().equals(tree.allocationRoot()),
                ErrorCode.ALLOCATION_ROOT_MISMATCH,
                "the marker's root is not the one that this blobber computed");
        ShardproofException.require(
                marker.fileMetaRoot().equals(tree.fileMetaRoot()),
                ErrorCode.FILE_META_ROOT_MISMATCH,
                "the marker's file-meta root is not the one that this blobber computed");
        ShardproofException.require(
                marker.chainSize() == tree.size(),
                ErrorCode.INVALID_CHAIN_SIZE,
                "the marker's size is not what this blobber stores");
    }

    private static void refuseUnless(boolean condition, String message) {
        ShardproofException.require(condition, ErrorCode.WRITE_MARKER_VERIFICATION_FAILED, message);
    }
}
