package org.shardproof.client.volume.store;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.pack.PackReader;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.tree.ObjectRecord;

/**
 * The relocations of a lost head, made again from the packs' own lists, which say where each blob came from.
 *
 * @param unlisted the packs whose lists are lost
 */
record FoundMoves(Relocations.Edits moves, Set<ObjectId> unlisted) {
    private static final int LISTS_AT_ONCE = 8;

    /** Empty if a pack is only out of reach, since going on without it would lose what was moved into it. */
    static Optional<FoundMoves> in(PackReader packs, VolumeKeys keys) {
        FoundMoves found = new FoundMoves(new Relocations.Edits(), new HashSet<>());
        List<ObjectId> all = packs.session().objects().read(FoundMoves::oldestFirst);
        for (int at = 0; at < all.size(); at += LISTS_AT_ONCE) {
            Parallel.Results<ObjectId, List<PackItem>> lists = packs.session()
                    .clients()
                    .parallel()
                    .each(all.subList(at, Math.min(all.size(), at + LISTS_AT_ONCE)), pack -> packs.items(pack, keys));
            if (!lists.failures().values().stream()
                    .allMatch(failure -> failure instanceof TooFewShardsException shards && shards.isLoss())) {
                return Optional.empty();
            }
            found.unlisted.addAll(lists.failures().keySet());
            lists.values().values().stream()
                    .flatMap(List::stream)
                    .filter(PackItem::isMoved)
                    .forEach(found.moves::move);
        }
        return Optional.of(found);
    }

    /** A pack whose list is lost may have blobs left, of which an earlier head knows. */
    Relocations.Edits completedFrom(Head earlier, BlobReader blobs) {
        if (!unlisted.isEmpty()) {
            moves.addMovesInto(unlisted, blobs::unmovedNode, earlier.relocations());
        }
        return moves;
    }

    /** So that a blob which was mended ends up at its later place. */
    private static List<ObjectId> oldestFirst(VerifiedTree tree) {
        List<ObjectRecord> records = new ArrayList<>();
        tree.find(ObjectNames.PACKS).ifPresent(top -> tree.walk(top, records::add));
        return records.stream()
                .filter(record -> !record.isDirectory())
                .sorted(Comparator.comparing(
                        record -> record.attributes().modifiedAt().orElse(Instant.EPOCH)))
                .flatMap(record -> ObjectId.nameOf(record.path()).stream())
                .toList();
    }
}
