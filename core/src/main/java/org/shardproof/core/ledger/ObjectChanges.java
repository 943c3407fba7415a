package org.shardproof.core.ledger;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.TreeEditor;

/** What a commit does to an allocation's records, applied in this order. */
public record ObjectChanges(List<String> removed, List<String> directories, List<StoredFile> files) {
    public static final ObjectChanges NONE = new ObjectChanges(List.of(), List.of(), List.of());

    /** A file's size and hash, with every slot's roots. */
    public record StoredFile(String path, long size, String hash, List<ShardRoots> shards) {}

    public int count() {
        return removed.size() + directories.size() + files.size();
    }

    public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout) {
        removed.forEach(tree::remove);
        directories.forEach(tree::mkdir);
        for (StoredFile file : files) {
            long shardSize = layout.shardSize(file.size());
            ShardproofException.require(
                    file.shards().size() == layout.slots(),
                    ErrorCode.INVALID_PARAMETERS,
                    file.path() + " needs roots for every slot");
            checkSize(file.path(), file.size(), layout);
            tree.put(
                    file.path(),
                    id -> ObjectRecord.file(file.path(), id, shardSize, file.size(), file.hash(), file.shards()));
        }
    }

    public static void checkSize(String path, long fileSize, Layout layout) {
        if (layout.shardSize(fileSize) > Limits.SHARD_BYTES) {
            throw new ShardproofException(
                    ErrorCode.LIMIT_EXCEEDED,
                    path + " is larger than " + (Limits.SHARD_BYTES >> 30) * layout.data() + " GiB, the limit at "
                            + layout);
        }
    }
}
