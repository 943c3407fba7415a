package org.shardproof.client.files;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.tree.NodeStore;

/** Where a write to a volume puts new nodes and files. A dry run keeps neither. */
public interface VolumeTarget extends NodeStore {
    BlobReader stored();

    /** {@code earlier} is the entry that it replaces. */
    Entry store(LocalFile file, @Nullable Entry earlier);

    void checkNotOvertaken();
}
