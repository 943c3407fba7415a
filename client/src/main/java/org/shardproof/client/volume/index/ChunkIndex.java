package org.shardproof.client.volume.index;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.pack.PackReader;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * Where each chunk of a volume was stored, by its key. It is made from the packs' own lists, and its answers are only hints:
 * whoever uses one checks that the pack is still there. Safe for many threads.
 */
public final class ChunkIndex {
    /** A larger segment goes to the folder, if there is one. */
    private static final int MEMORY_ENTRIES = 1 << 16;

    /** A mapped file has at most 2 GiB. */
    private static final int SEGMENT_ENTRIES = 1 << 24;

    private static final int READS_AT_ONCE = 8;
    private static final IndexSegment NOTHING = IndexSegment.of(List.of());

    private final VolumeKeys keys;
    private final @Nullable IndexFolder folder;

    /** Each is less than half of the one before, so there are few. */
    private final List<IndexSegment> segments = new ArrayList<>();

    private final Set<ObjectId> covered = ConcurrentHashMap.newKeySet();
    private final Map<RemotePath, Hash> listed = new ConcurrentHashMap<>();
    private boolean loaded;

    /** Without a folder it is kept in memory. */
    public ChunkIndex(VolumeKeys keys, @Nullable Path folder) {
        this.keys = keys;
        this.folder = folder == null ? null : new IndexFolder(folder, keys.cache());
    }

    /** Reads the lists of the packs that it has not seen. It looks only in the directories that have changed. */
    public void update(PackReader packs) {
        Optional<ObjectRecord> top = packs.session().objects().read(tree -> tree.find(ObjectNames.PACKS));
        prepare(top.map(ObjectRecord::entries).orElse(0L));
        top.ifPresent(directory -> cover(directory, packs, READS_AT_ONCE));
    }

    public synchronized Set<Address> find(Bytes key) {
        Set<Address> found = new LinkedHashSet<>();
        long tag = IndexSegment.tag(key);
        segments.forEach(segment -> segment.find(tag, key, found));
        return found;
    }

    public synchronized void add(ObjectId pack, List<PackItem> items) {
        List<PackItem> chunks = items.stream()
                .filter(item -> item.kind() == PackItem.Kind.CHUNK)
                .toList();
        if (covered.add(pack) && !chunks.isEmpty()) {
            IndexSegment added = IndexSegment.of(chunks);
            while (!segments.isEmpty()
                    && last().count() <= 2 * added.count()
                    && last().count() + added.count() <= SEGMENT_ENTRIES) {
                IndexSegment before = segments.remove(segments.size() - 1);
                added = merge(before, added, before.count() + added.count() > MEMORY_ENTRIES);
            }
            segments.add(added);
        }
    }

    /** Returns whether it is now on disk. A cache that cannot be written only costs time. */
    public synchronized boolean save() {
        if (folder == null) {
            return false;
        }
        IndexSegment rest = NOTHING;
        for (IndexSegment segment :
                segments.stream().filter(segment -> segment.file().isEmpty()).toList()) {
            rest = merge(rest, segment, false);
        }
        try {
            IndexSegment written = rest.count() == 0 ? NOTHING : folder.merge(rest, NOTHING);
            segments.removeIf(segment -> segment.file().isEmpty());
            if (written.count() > 0) {
                segments.add(written);
            }
            folder.save(new IndexFolder.Manifest(segments, List.copyOf(covered), new HashMap<>(listed)));
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Starts afresh if what was saved is unusable, or is mostly of packs that have been pruned. */
    private synchronized void prepare(long storedObjects) {
        boolean usable = loaded || load();
        loaded = true;
        if (!usable || covered.size() > 2 * storedObjects + MEMORY_ENTRIES / 64) {
            segments.clear();
            covered.clear();
            listed.clear();
        }
    }

    private boolean load() {
        if (folder == null) {
            return false;
        }
        try {
            IndexFolder.Manifest saved = folder.load();
            segments.addAll(saved.segments());
            covered.addAll(saved.covered());
            listed.putAll(saved.listed());
            return true;
        } catch (IOException | ShardproofException e) {
            return false;
        }
    }

    /** Returns whether all at or below the object is covered. A pack that cannot be read is tried again the next time. */
    private boolean cover(ObjectRecord object, PackReader packs, int width) {
        if (!object.isDirectory()) {
            try {
                ObjectId.nameOf(object.path())
                        .filter(id -> !covered.contains(id))
                        .ifPresent(id -> add(id, packs.items(id, keys)));
                return true;
            } catch (TooFewShardsException e) {
                return false;
            }
        } else if (object.fileMetaHash().equals(listed.get(object.path()))) {
            return true;
        }
        List<ObjectRecord> children = packs.session().objects().read(tree -> tree.childrenAt(object.path()));
        AtomicBoolean complete = new AtomicBoolean(true);
        packs.session().clients().parallel().drain(children, width, child -> {
            if (!cover(child, packs, Math.max(1, width / children.size()))) {
                complete.set(false);
            }
        });
        if (complete.get()) {
            listed.put(object.path(), object.fileMetaHash());
        }
        return complete.get();
    }

    private IndexSegment last() {
        return segments.get(segments.size() - 1);
    }

    private IndexSegment merge(IndexSegment one, IndexSegment other, boolean large) {
        try {
            if (large && folder != null) {
                return folder.merge(one, other);
            }
            ByteBuffer entries = ByteBuffer.allocate((one.count() + other.count()) * IndexSegment.ENTRY_BYTES);
            one.mergeWith(other, entries::put);
            return new IndexSegment(entries, "");
        } catch (IOException e) {
            return merge(one, other, false);
        }
    }
}
