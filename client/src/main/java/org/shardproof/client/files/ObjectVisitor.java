package org.shardproof.client.files;

import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Is told of the files below a path, parents first, and of the stored objects that each needs. */
public interface ObjectVisitor {
    /** The object has bytes of the file that comes next, or of its thumbnail. It may be told of one twice. */
    void data(ObjectRecord object);

    /** A file or a link. One of no bytes, or in a volume only of zeros, may have had no object. */
    void file(StoredFile file);

    /** In a volume, the pack has a copy of entries of that directory, or of the list of that file's chunks. */
    default void entries(RemotePath path, ObjectRecord pack) {}

    /** Not all that is at or below the path can be found. The visit goes on with the rest, and no {@link #file} follows for it. */
    void unreadable(TooFewShardsException cause);
}
