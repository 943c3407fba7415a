package org.shardproof.blobber.tree;

import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.tree.TreeNode;

/** A file or directory in a blobber's tree: what is hashed, and what is only kept. */
public record TreeEntry(Ref ref, EntryMetadata metadata) implements TreeNode<TreeEntry> {
    public static TreeEntry directory(
            AllocationId allocationId, RemotePath path, String fileId, List<TreeEntry> children, long now) {
        return new TreeEntry(
                Ref.directory(
                        allocationId,
                        path,
                        fileId,
                        children.stream().map(TreeEntry::ref).toList()),
                EntryMetadata.of("", "", null)
                        .withTimes(now, now)
                        .withSeal(ObjectRecord.sealOver(children.stream().map(child -> child.metadata.seal()))));
    }

    /** A file's shard, and its thumbnail's. */
    public Stream<ShardContent> shards() {
        return isDirectory()
                ? Stream.empty()
                : Stream.concat(Stream.of(ref.content()), metadata.thumbnailShard().stream());
    }

    @Override
    public String type() {
        return ref.type();
    }

    @Override
    public RemotePath path() {
        return ref.path();
    }

    @Override
    public String fileId() {
        return ref.fileId();
    }

    @Override
    public TreeEntry relocated(RemotePath newPath, String newFileId) {
        return new TreeEntry(ref.relocated(newPath, newFileId), metadata);
    }

    @Override
    public TreeEntry succeeding(TreeEntry earlier) {
        return ref.equals(earlier.ref)
                ? earlier
                : new TreeEntry(
                        ref,
                        earlier.metadata
                                .withTimes(earlier.metadata.createdAt(), metadata.updatedAt())
                                .withSeal(metadata.seal()));
    }
}
