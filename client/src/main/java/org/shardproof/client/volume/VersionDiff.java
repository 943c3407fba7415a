package org.shardproof.client.volume;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.tree.RemotePath;

/** Finds the paths at which two versions differ, parents first. It reads only where they do. */
public record VersionDiff(NodeReader nodes, Visitor visitor) {
    /** A null entry is one that is not there. Where a file and a directory swapped, it is told of each by itself. */
    public interface Visitor {
        void differs(RemotePath path, @Nullable Entry before, @Nullable Entry after);
    }

    public void run(RemotePath path, @Nullable Entry before, @Nullable Entry after) {
        if (before != null && after != null && before.isDirectory() != after.isDirectory()) {
            run(path, before, null);
            run(path, null, after);
        } else if (!Objects.equals(before, after)) {
            visitor.differs(path, before, after);
            Directories.diff(nodes, before, after, (name, one, other) -> run(path.child(name.text()), one, other));
        }
    }
}
