package org.shardproof.core.marker;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.tree.Ref;

/**
 * A signed statement of one blobber's tree. {@code size} is the change in stored bytes and {@code chainSize} the total.
 * The owner signs it; after a repair the ledger does.
 */
public record WriteMarker(
        Hash allocationRoot,
        Hash prevAllocationRoot,
        Hash fileMetaRoot,
        AllocationId allocationId,
        NodeId blobberId,
        String clientId,
        long size,
        long chainSize,
        Hash chainHash,
        long timestamp,
        String signature)
        implements Signed {

    /** The state of a tree that a marker vouches for. */
    public record Tree(Hash allocationRoot, Hash fileMetaRoot, long size) {
        /** {@code root} is null for a slot that has no tree. */
        public static Tree of(@Nullable Ref root) {
            return root == null
                    ? new Tree(Hash.NONE, Hash.NONE, 0)
                    : new Tree(root.hash(), root.fileMetaHash(), root.size());
        }
    }

    /** Signs the marker that follows {@code previous}, or that starts a chain when there is none. */
    public static WriteMarker next(
            @Nullable WriteMarker previous,
            AllocationId allocationId,
            NodeId blobberId,
            Tree tree,
            long timestamp,
            Wallet signer) {
        return new WriteMarker(
                        tree.allocationRoot(),
                        previous == null ? Hash.NONE : previous.allocationRoot(),
                        tree.fileMetaRoot(),
                        allocationId,
                        blobberId,
                        signer.id(),
                        tree.size() - (previous == null ? 0 : previous.signedTotal()),
                        tree.size(),
                        MarkerChain.chainHash(previous, tree.allocationRoot()),
                        timestamp,
                        "")
                .signedBy(signer);
    }

    /** Signs the marker that undoes this one, with chain fields only if this one has them. */
    public WriteMarker rollback(Hash earlierFileMetaRoot, Wallet owner) {
        return new WriteMarker(
                        prevAllocationRoot,
                        prevAllocationRoot,
                        earlierFileMetaRoot,
                        allocationId,
                        blobberId,
                        owner.id(),
                        -size,
                        isChained() ? chainSize - size : 0,
                        isChained() ? MarkerChain.chainHash(this, prevAllocationRoot) : Hash.NONE,
                        timestamp,
                        "")
                .signedBy(owner);
    }

    public WriteMarker signedBy(Wallet signer) {
        return new WriteMarker(
                allocationRoot,
                prevAllocationRoot,
                fileMetaRoot,
                allocationId,
                blobberId,
                clientId,
                size,
                chainSize,
                chainHash,
                timestamp,
                signer.sign(digest()));
    }

    /** A signature can be spelt in more than one way, so {@code equals} is too strict. */
    public boolean saysTheSameAs(@Nullable WriteMarker other) {
        return other != null && signedText().equals(other.signedText());
    }

    public boolean isRollback() {
        return allocationRoot.equals(prevAllocationRoot);
    }

    /** Without a chain hash neither chain field is signed, so neither may be believed. */
    public boolean isChained() {
        return !chainHash.isEmpty();
    }

    /** Whether the key's holder signed this marker for that blobber's part of that allocation. */
    public boolean isFrom(PublicKey signer, AllocationId forAllocation, NodeId forBlobber) {
        return allocationId.equals(forAllocation)
                && blobberId.equals(forBlobber)
                && clientId.equals(signer.id())
                && Stream.of(allocationRoot, prevAllocationRoot, fileMetaRoot, chainHash)
                        .allMatch(hash -> hash.isEmpty() || hash.isWellFormed())
                && signer.signed(this);
    }

    private long signedTotal() {
        return MarkerChain.signedTotal(List.of(this))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_CHAIN_SIZE,
                        "the previous marker has no chain fields, so its total size is unknown"));
    }

    @Override
    public String signedText() {
        return isChained()
                ? Hashes.join(
                        allocationRoot,
                        prevAllocationRoot,
                        fileMetaRoot,
                        chainHash,
                        allocationId,
                        blobberId,
                        clientId,
                        size,
                        chainSize,
                        timestamp)
                : Hashes.join(
                        allocationRoot,
                        prevAllocationRoot,
                        fileMetaRoot,
                        allocationId,
                        blobberId,
                        clientId,
                        size,
                        timestamp);
    }
}
