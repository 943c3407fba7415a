package org.shardproof.blobber.cleanup;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ShardBlock;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.Ref;
import org.shardproof.node.NodeContext;

/** Checks that the blobber to which a slot has moved has its data, by asking for blocks whose roots the former holder knows. */
record Successor(NodeContext node, LocalSlots localSlots, Allocation allocation, Optional<LocalSlotEntity> held) {
    private static final int SAMPLES = 9;

    /** Most of the blocks are enough, since the owner may have removed some since. */
    boolean showsTheData() {
        List<ShardBlock> blocks = draw();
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
                local -> Stream.generate(() -> draw(local.tree(), root.get()))
                        .limit(root.get().size() == 0 ? 0 : SAMPLES)
                        .toList());
    }

    /** Every byte is as likely as any other. */
    private ShardBlock draw(StoredTree tree, Ref root) {
        long offset = node.random().nextLong(root.size());
        Ref ref = root;
        while (ref.isDirectory()) {
            Iterator<Ref> children = tree.children(ref).iterator();
            for (ref = children.next(); offset >= ref.size(); ref = children.next()) {
                offset -= ref.size();
            }
        }
        return new ShardBlock(ref.size(), ref.content().validationRoot(), offset / Limits.BLOCK_BYTES);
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
