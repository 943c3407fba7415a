package org.shardproof.client.files;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.core.tree.RemotePath;

/** Runs a {@link FileSearch} through every kept version. What versions share is read once. */
final class VolumeSearch {
    private static final int ATTEMPTS = 3;

    private record Visit(RemotePath directory, Bytes node) {}

    private final VolumeReader reader;
    private final BlobReader blobs;
    private final FileSearch search;
    private final Map<RemotePath, FileSearch.Found> found = new LinkedHashMap<>();

    /** The keys of the nodes below which nothing is affected, at whatever path they turn up. */
    private final Set<Bytes> unaffected = new HashSet<>();

    private final Set<Visit> affected = new HashSet<>();
    private final Map<ObjectId, Boolean> stored = new HashMap<>();
    private long version;
    private boolean current = true;

    private VolumeSearch(VolumeReader reader, FileSearch search) {
        this.reader = reader;
        this.blobs = reader.blobs();
        this.search = search;
    }

    /** What a prune takes away meanwhile would look lost, so the search is then made again. */
    static List<FileSearch.Found> run(VolumeReader reader, FileSearch search) {
        reader.acceptLostHead();
        try {
            for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
                VolumeState state = reader.latest();
                List<FileSearch.Found> found = new VolumeSearch(reader, search).allVersions(state);
                if (!search.forLosses() || found.isEmpty() || reader.latest().epoch() == state.epoch()) {
                    return found;
                }
            }
        } catch (TooFewShardsException noHead) {
            return search.forLosses()
                    ? List.of(new FileSearch.Found(RemotePath.ROOT, true, true, 0, Set.of()))
                    : List.of();
        }
        throw new StartAgainException("a prune is under way; try again when it has ended");
    }

    private List<FileSearch.Found> allVersions(VolumeState state) {
        version = state.number();
        searchRoot(state::root);
        current = false;
        List<VersionRecord> earlier = isFull() ? List.of() : reader.versions(1, state.number() - 1);
        for (int i = earlier.size() - 1; i >= 0 && !isFull(); i--) {
            VersionRecord record = earlier.get(i);
            version = record.number();
            searchRoot(() -> reader.rootOf(record));
        }
        return List.copyOf(found.values());
    }

    private void searchRoot(Supplier<Entry> root) {
        try {
            searchEntry(RemotePath.ROOT, root.get());
        } catch (TooFewShardsException e) {
            noteUnreadable(RemotePath.ROOT, true);
        }
    }

    /** Returns false only if nothing at or below the entry is affected. */
    private boolean searchEntry(RemotePath path, Entry entry) {
        BlobRef children = entry.children();
        if (entry.isDirectory()) {
            return children != null && searchNode(path, children);
        } else if (found.containsKey(path)) {
            return true;
        }
        Set<RemotePath> objects = new LinkedHashSet<>();
        try {
            collect(entry, objects);
        } catch (TooFewShardsException e) {
            noteUnreadable(path, false);
            return true;
        }
        if (!objects.isEmpty()) {
            note(path, false, objects);
        }
        return !objects.isEmpty();
    }

    private boolean searchNode(RemotePath directory, BlobRef ref) {
        Visit visit = new Visit(directory, ref.key());
        if (unaffected.contains(ref.key()) || affected.contains(visit)) {
            return affected.contains(visit);
        }
        boolean any = false;
        try {
            Node node = blobs.read(ref);
            for (Node.Item item : node.items()) {
                any |= isFull()
                        || (node.level() > 0
                                ? searchNode(directory, BlobRef.decode(item.value()))
                                : searchEntry(directory.child(item.key().text()), Entry.decode(item.value())));
            }
        } catch (TooFewShardsException e) {
            noteUnreadable(directory, true);
            any = true;
        }
        if (any) {
            affected.add(visit);
        } else {
            unaffected.add(ref.key());
        }
        return any;
    }

    private void collect(Entry file, Set<RemotePath> objects) {
        if (file.content() instanceof Content.Chunks chunks) {
            chunks.extents().forEach(extent -> collectChunk(extent.chunk(), objects));
            Optional.ofNullable(chunks.tree()).ifPresent(tree -> collectExtents(tree, objects));
        } else if (file.content() instanceof Content.Converted converted) {
            Optional.of(converted.object().under(ObjectNames.CONVERTED))
                    .filter(search.object())
                    .ifPresent(objects::add);
        }
        new Cursor(blobs, file.attachments()).forEachRemaining(item -> collect(Entry.decode(item.value()), objects));
    }

    /** Returns false only if no chunk below the node is affected. */
    private boolean collectExtents(BlobRef ref, Set<RemotePath> objects) {
        if (unaffected.contains(ref.key())) {
            return false;
        }
        Node node = blobs.read(ref);
        boolean any = false;
        for (Node.Item item : node.items()) {
            BlobRef below = BlobRef.decode(item.value());
            any |= objects.size() >= search.objectsPerFile()
                    || (node.level() > 0 ? collectExtents(below, objects) : collectChunk(below, objects));
        }
        if (!any) {
            unaffected.add(ref.key());
        }
        return any;
    }

    private boolean collectChunk(BlobRef chunk, Set<RemotePath> objects) {
        Place place = blobs.place(chunk, chunk.first());
        RemotePath pack = place.pack().under(ObjectNames.PACKS);
        boolean hit = objects.contains(pack) || (search.pack().test(pack) && !(search.forLosses() && canRead(place)));
        if (hit) {
            objects.add(pack);
        }
        return hit;
    }

    private boolean canRead(Place place) {
        try {
            return stored.computeIfAbsent(
                            place.pack(), pack -> blobs.packs().find(pack).isPresent())
                    && blobs.packs().read(place).length > 0;
        } catch (TooFewShardsException e) {
            return false;
        }
    }

    private void noteUnreadable(RemotePath path, boolean directory) {
        if (search.forLosses()) {
            note(path, directory, Set.of());
        }
    }

    private void note(RemotePath path, boolean directory, Set<RemotePath> objects) {
        found.putIfAbsent(path, new FileSearch.Found(path, directory, current, version, objects));
    }

    private boolean isFull() {
        return found.size() >= search.limit();
    }
}
