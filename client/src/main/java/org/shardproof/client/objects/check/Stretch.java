package org.shardproof.client.objects.check;

import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.ObjectRecord;

/** The part of an object that is checked at once: blocks {@code from} up to {@code to} of each coded shard. The first has any thumbnail too. */
record Stretch(ObjectRecord object, ObjectKey key, long from, long to) {
    /** Blocks of one slot's shard. */
    record Part(ShardRoots roots, long shardSize, long from, long to) {}

    static Stretch whole(ObjectRecord object, ObjectKey key) {
        return new Stretch(object, key, 0, object.numOfBlocks());
    }

    boolean isLast() {
        return to == object.numOfBlocks();
    }

    List<Part> parts(Layout layout, int slot) {
        long scale = slot == Layout.PRIMARY ? layout.data() : 1;
        Part own = new Part(
                object.roots(slot), object.size(slot), from * scale, Math.min(to * scale, object.blocks(slot)));
        Stream<Part> image = object.thumbnail(layout).filter(any -> from == 0).stream()
                .map(file -> new Part(file.roots(slot), file.size(slot), 0, file.blocks(slot)));
        return Stream.concat(Stream.of(own), image)
                .filter(part -> part.from() < part.to())
                .toList();
    }

    /** In all slots together. */
    long bytes(Allocation allocation) {
        return allocation.blobberDetails().stream()
                .flatMap(slot -> parts(allocation.layout(), slot.slot()).stream())
                .mapToLong(part ->
                        Math.min(part.to() * Limits.BLOCK_BYTES, part.shardSize()) - part.from() * Limits.BLOCK_BYTES)
                .sum();
    }
}
