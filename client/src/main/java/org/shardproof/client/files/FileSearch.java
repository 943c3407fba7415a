package org.shardproof.client.files;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * A search for the files that some stored objects affect.
 *
 * @param object whether an object affects the file that it is
 * @param pack whether a pack can affect its chunks
 * @param forLosses whether such a chunk counts only if it cannot be read. A directory that cannot be read then counts too
 * @param objectsPerFile how many of a file's objects are worth finding
 * @param limit how many files are
 */
public record FileSearch(
        Predicate<RemotePath> object, Predicate<RemotePath> pack, boolean forLosses, int objectsPerFile, long limit) {
    /** {@code version} is the newest in which the path is affected, or 0 where there are none. */
    public record Found(RemotePath path, boolean directory, boolean current, long version, Set<RemotePath> objects) {}

    /** For files that are one object each. */
    public List<Found> inObjects(ObjectTree objects) {
        List<Found> found = new ArrayList<>();
        search(objects, RemotePath.ROOT, found);
        return found;
    }

    /** Current files first, and then those of ever earlier versions. It names each path once. */
    public List<Found> inVolume(VolumeReader reader) {
        return VolumeSearch.run(reader, this);
    }

    private void search(ObjectTree objects, RemotePath directory, List<Found> found) {
        for (ObjectRecord child : objects.read(tree -> tree.childrenAt(directory))) {
            if (found.size() >= limit) {
                return;
            } else if (child.isDirectory()) {
                search(objects, child.path(), found);
            } else if (child.size() > 0 && object.test(child.path())) {
                found.add(new Found(child.path(), false, true, 0, Set.of(child.path())));
            }
        }
    }
}
