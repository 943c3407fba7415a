package org.shardproof.blobber.cleanup;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ShardBlock;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.TreeNode;
import org.shardproof.node.NodeContext;

/** Checks that the blobber to which a slot has moved has its data, by asking for blocks whose roots the former holder knows. */
record Successor(NodeContext node, LocalSlots localSlots, Allocation allocation, Optional<LocalSlotEntity> held) {
    private static final int SAMPLES = 9;

    boolean showsTheData() {
        return showsMostOf(draw())
                || drawFromLaterVersion().filter(this::showsMostOf).isPresent();
    }

    /** Most of the blocks are enough, since the owner may have removed some since. */
    private boolean showsMostOf(List<ShardBlock> blocks) {
        List<Allocation.Slot> candidates = held.flatMap(LocalSlotEntity::heldSlot)
                .map(slot -> List.of(allocation.slot(slot)))
                .orElseGet(allocation::blobberDetails);
        return blocks.isEmpty()
                || candidates.stream()
                        .anyMatch(slot -> blocks.stream()
                                        .filter(block -> serves(slot, block))
                                        .limit(blocks.size() / 2 + 1)
                                        .count()
                                > blocks.size() / 2);
    }

    /** A blobber that has lost its rows has only the names of its shards to go by. */
    private List<ShardBlock> draw() {
        Optional<Ref> root = held.flatMap(
                row -> localSlots.read(allocation.id(), local -> local.tree().root()));
        if (root.isEmpty()) {
            return localSlots.shards().someNames(allocation.id(), SAMPLES).stream()
                    .map(name -> name.split("-", 2))
                    .map(parts -> new ShardBlock(Long.parseLong(parts[0]), new Hash(parts[1]), 0))
                    .filter(block -> block.shardSize() > 0)
                    .toList();
        }
        return localSlots.read(
                allocation.id(),
                local -> Stream.generate(() -> draw(
                                root.get(),
                                local.tree()::children,
                                Ref::size,
                                ref -> ref.content().validationRoot()))
                        .limit(root.get().size() == 0 ? 0 : SAMPLES)
                        .toList());
    }

    /**
     * For when the owner has replaced most of what this blobber holds. Only a volume's records, which name no file, are shown to a
     * former holder.
     */
    private Optional<List<ShardBlock>> drawFromLaterVersion() {
        Optional<Integer> slot = held.filter(row -> row.terms().owner().equals(allocation.owner()))
                .flatMap(LocalSlotEntity::heldSlot);
        if (slot.isEmpty() || !allocation.isEncrypted()) {
            return Optional.empty();
        }
        WriteMarker own = localSlots
                .read(allocation.id(), local -> Optional.ofNullable(local.latestMarker()))
                .orElse(null);
        if (own == null || allocation.version().timestamp() <= own.timestamp()) {
            return Optional.empty();
        }
        try {
            VerifiedTree tree = new VerifiedTree(node.ledger(), allocation);
            return Optional.of(Stream.generate(() -> draw(tree, slot.get()))
                    .limit(tree.root().size() == 0 ? 0 : SAMPLES)
                    .toList());
        } catch (ShardproofException e) {
            // It is not a volume, or a commit came between.
            return Optional.empty();
        }
    }

    private ShardBlock draw(VerifiedTree tree, int slot) {
        return draw(
                tree.root(),
                tree::children,
                record -> record.size(slot),
                record -> record.roots(slot).validationRoot());
    }

    /** Every byte is as likely as any other. */
    private <N extends TreeNode<N>> ShardBlock draw(
            N root, Function<N, List<N>> childrenOf, ToLongFunction<N> size, Function<N, Hash> validationRoot) {
        long offset = node.random().nextLong(size.applyAsLong(root));
        N at = root;
        while (at.isDirectory()) {
            Iterator<N> children = childrenOf.apply(at).iterator();
            for (at = children.next(); offset >= size.applyAsLong(at); at = children.next()) {
                offset -= size.applyAsLong(at);
            }
        }
        return new ShardBlock(size.applyAsLong(at), validationRoot.apply(at), offset / Limits.BLOCK_BYTES);
    }

    private boolean serves(Allocation.Slot slot, ShardBlock block) {
        try {
            return node.clients()
                    .blobber(allocation, slot)
                    .showToFormerHolder(block)
                    .proves(block.validationRoot(), block.shardSize(), block.index(), 1);
        } catch (ShardproofException e) {
            // One that is away is asked again at the next step, and not for every block.
            if (e.code() == ErrorCode.UNAVAILABLE || e.code() == ErrorCode.TIMED_OUT) {
                throw e;
            }
            return false;
        }
    }
}
