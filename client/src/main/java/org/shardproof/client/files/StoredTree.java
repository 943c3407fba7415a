package org.shardproof.client.files;

import java.util.function.Consumer;
import org.shardproof.core.tree.RemotePath;

/** The files of an allocation or a share, for one operation. Paths start from its top. */
public interface StoredTree {
    StoredFile require(RemotePath path);

    /** Up to {@code limit} of a directory's entries whose names come after that one in byte order, or a file's own. */
    void list(RemotePath path, String after, long limit, Consumer<StoredFile> visitor);

    DownloadPlan plan(RemotePath path);

    /** Memory does not grow with the number of files. */
    void visitObjects(RemotePath path, ObjectVisitor visitor);

    /** After a failed read: whether what was being read has been taken away meanwhile, which would explain it. */
    boolean wasOvertaken();
}
