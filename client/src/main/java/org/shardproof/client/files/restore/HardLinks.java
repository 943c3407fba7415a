package org.shardproof.client.files.restore;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/** Finds the files of a tree that are one. It holds a digest and a path for each file that had several names. */
final class HardLinks {
    private final Map<Bytes, RemotePath> firsts = new HashMap<>();
    private final Set<RemotePath> written = ConcurrentHashMap.newKeySet();

    /** The path of the first of its names, unless this is that one. For files in the plan's order, from one thread. */
    Optional<RemotePath> firstOf(StoredFile file) {
        Metadata.HardLink link = file.metadata().hardLink();
        if (link == null) {
            return Optional.empty();
        }
        RemotePath first = firsts.computeIfAbsent(keyOf(file, link), any -> file.path());
        return Optional.of(first).filter(path -> !path.equals(file.path()));
    }

    /** Until then, whatever lies at that path is not the stored file. */
    void saved(StoredFile file) {
        if (file.metadata().hardLink() != null) {
            written.add(file.path());
        }
    }

    boolean wasWritten(RemotePath first) {
        return written.contains(first);
    }

    /** Names that were stored at different times may differ in anything, and are then two files. */
    private static Bytes keyOf(StoredFile file, Metadata.HardLink link) {
        RemotePath scope = file.path();
        for (int level = 0; level < link.levels() && !scope.equals(RemotePath.NONE); level++) {
            scope = scope.parent();
        }
        String content = file.linkTarget()
                .map(target -> "/" + target)
                .orElseGet(() -> file.hash().hex());
        String all = Hashes.join(link.inode(), String.valueOf(file.metadata().posix()), file.modified(), scope) + "\0"
                + content;
        return new Bytes(Hashes.sha256(RawNames.bytes(all)));
    }
}
