package org.shardproof.client.volume.prune;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** A pack, or a converted file, as a sweep lists it. */
record StoredObject(ObjectId id, RemotePath path, long size, Instant created) {
    /** Not all of one version, which a sweep does not need: what it misses stays, and what has gone changes the epoch. */
    static List<StoredObject> listAll(VolumeReader reader, RemotePath top) {
        Queue<StoredObject> found = new ConcurrentLinkedQueue<>();
        List<ObjectRecord> first = reader.objects().read(tree -> tree.childrenAt(top));
        reader.clients().parallel().drain(first, 4, record -> collect(reader.objects(), record, found));
        return found.stream().sorted(Comparator.comparing(StoredObject::id)).toList();
    }

    private static void collect(ObjectTree objects, ObjectRecord record, Queue<StoredObject> found) {
        if (record.isDirectory()) {
            objects.read(tree -> tree.childrenAt(record.path())).forEach(child -> collect(objects, child, found));
        } else {
            ObjectId.nameOf(record.path())
                    .ifPresent(id -> found.add(new StoredObject(
                            id,
                            record.path(),
                            record.actualFileSize(),
                            record.attributes().modifiedAt().orElse(Instant.EPOCH))));
        }
    }
}
