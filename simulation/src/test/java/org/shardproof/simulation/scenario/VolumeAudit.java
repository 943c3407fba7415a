package org.shardproof.simulation.scenario;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.simulation.Violation;
import org.shardproof.simulation.cluster.Member;

/** Opens a volume from the blobbers' disks, without a message, and checks that no kept version lacks a copy of any blob. */
final class VolumeAudit {
    private final Census census;
    private final VolumeKeys keys;
    private final Map<ObjectId, byte[]> decoded = new HashMap<>();
    private final Map<Place, Bytes> opened = new HashMap<>();

    /** Those that were whole, with all below them, since a pack was last removed. */
    private final Set<BlobRef> whole = new HashSet<>();

    private Map<ObjectId, ObjectRecord> packs = Map.of();
    private @Nullable BlobRef relocations;

    VolumeAudit(Census census, AllocationId allocation) {
        this.census = census;
        this.keys = VolumeKeys.of(Member.OWNER, allocation);
    }

    /** Returns the SHA-256 of each file of the latest version, by path. */
    Map<RemotePath, String> check(LedgerView.Snapshot now) {
        Map<ObjectId, ObjectRecord> recorded = new HashMap<>();
        now.files().forEach(file -> ObjectId.nameOf(file.path()).ifPresent(id -> recorded.put(id, file)));
        if (!recorded.keySet().containsAll(packs.keySet())) {
            whole.clear();
        }
        packs = recorded;
        List<BlobRef> heads = Catalog.heads(now.versions()).stream()
                .map(name -> VersionRecord.open(name, keys).head())
                .toList();
        Map<RemotePath, String> hashes = new HashMap<>();
        if (!heads.isEmpty()) {
            Head latest = Head.decode(open(heads.get(heads.size() - 1), null));
            relocations = latest.relocations();
            heads.stream()
                    .filter(whole::add)
                    .forEach(head ->
                            checkBelow(Head.decode(open(head, relocations)).root()));
            collect(RemotePath.ROOT, latest.root(), hashes);
        }
        return hashes;
    }

    /** The simulation's files are too small for a tree of chunks. */
    private void checkBelow(Entry entry) {
        if (entry.content() instanceof Content.Chunks file) {
            file.extents().forEach(extent -> open(extent.chunk(), relocations));
        } else if (entry.children() != null && whole.add(entry.children())) {
            children(entry).forEachRemaining(child -> checkBelow(Entry.decode(child.value())));
        }
    }

    private void collect(RemotePath path, Entry entry, Map<RemotePath, String> hashes) {
        if (entry.content() instanceof Content.File file) {
            hashes.put(path, Hashes.hex(file.hash().array()));
        }
        children(entry)
                .forEachRemaining(
                        child -> collect(path.child(child.key().text()), Entry.decode(child.value()), hashes));
    }

    private Cursor children(Entry entry) {
        return new Cursor(node -> Node.decode(open(node, relocations)), entry.children());
    }

    private Bytes open(BlobRef blob, @Nullable BlobRef moves) {
        Bytes plain = Bytes.EMPTY;
        for (Address copy : blob.copies()) {
            Place place = Relocations.resolve(node -> Node.decode(open(node, null)), moves, blob, copy);
            Violation.require(
                    packs.containsKey(place.pack()),
                    Violation.Promise.NO_WRITE_IS_LOST,
                    () -> "a kept version needs the pack " + place.pack() + ", which the ledger does not have");
            plain = opened.computeIfAbsent(place, any -> {
                byte[] pack = decoded.computeIfAbsent(place.pack(), id -> census.decode(packs.get(id)));
                byte[] bytes = new byte[blob.size()];
                Blobs.open(blob, ByteBuffer.wrap(pack, place.offset(), place.length()), bytes);
                return new Bytes(bytes);
            });
        }
        return plain;
    }
}
