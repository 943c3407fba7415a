package org.shardproof.blobber.read;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.RefEntity;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.Limits;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.tree.TreeNode;

/** One allocation's tree at one moment, as one reader may see it. */
record TreeView(ReadAuthorizer.Access access, LocalSlot local) {
    record Shown(Ref ref, ListedEntry listed) {}

    StoredTree tree() {
        return local.tree();
    }

    Hash allocationRoot() {
        return tree().root().map(Ref::hash).orElse(Hash.NONE);
    }

    @Nullable
    WriteMarker latestMarker() {
        return local.latestMarker();
    }

    /** The root is there before the first write too, without hashes. */
    Shown require(Hash lookupHash) {
        Optional<StoredTree.Row> row = tree().find(lookupHash);
        if (row.isEmpty() && lookupHash.equals(access.terms().lookupHash(RemotePath.ROOT))) {
            Ref root = new Ref(
                    TreeNode.DIRECTORY,
                    RemotePath.ROOT.text(),
                    RemotePath.ROOT,
                    access.terms().allocationId(),
                    "",
                    Hash.NONE,
                    Hash.NONE,
                    lookupHash,
                    Hash.NONE,
                    0,
                    0,
                    0,
                    Limits.BLOCK_BYTES,
                    Hash.NONE,
                    Hash.NONE,
                    Hash.NONE,
                    List.of());
            TreeEntry unwritten = access.open(Optional.of(new TreeEntry(root, EntryMetadata.of("", "", null))));
            return show(unwritten, false, Optional.empty(), access.ticket() == null);
        }
        access.open(row.map(StoredTree.Row::entry));
        return show(row.orElseThrow(), access.ticket() == null);
    }

    List<Shown> children(Shown directory, int offset, int limit) {
        return directory.ref().isDirectory()
                ? tree().children(directory.ref(), offset, limit).stream()
                        .map(row -> show(row, access.ticket() == null))
                        .toList()
                : List.of();
    }

    Shown show(StoredTree.Row row, boolean withPath) {
        TreeEntry entry = row.entry();
        boolean precommit = row.phase() == RefEntity.Phase.ADDED;
        Optional<TreeEntry> replaced = precommit && !entry.isDirectory() && access.ticket() == null
                ? tree().versions(entry.ref().lookupHash()).stream()
                        .filter(other -> other.phase() == RefEntity.Phase.REMOVED)
                        .map(StoredTree.Row::entry)
                        .findFirst()
                : Optional.empty();
        return show(entry, precommit, replaced, withPath);
    }

    private static Shown show(TreeEntry entry, boolean precommit, Optional<TreeEntry> replaced, boolean withPath) {
        Ref ref = entry.ref();
        EntryMetadata metadata = entry.metadata();
        Optional<EntryMetadata.Thumbnail> thumbnail = Optional.ofNullable(metadata.thumbnail());
        return new Shown(
                ref,
                new ListedEntry(
                        ref.type(),
                        ref.name(),
                        withPath ? ref.path() : RemotePath.NONE,
                        ref.allocationId(),
                        ref.fileId(),
                        ref.hash(),
                        ref.fileMetaHash(),
                        ref.lookupHash(),
                        ref.pathHash(),
                        ref.numOfBlocks(),
                        ref.size(),
                        ref.actualFileSize(),
                        ref.chunkSize(),
                        metadata.customMeta(),
                        metadata.createdAt(),
                        metadata.updatedAt(),
                        precommit,
                        ref.validationRoot(),
                        replaced.map(earlier -> earlier.ref().validationRoot()).orElse(Hash.NONE),
                        metadata.validationRootSignature(),
                        ref.fixedMerkleRoot(),
                        ref.actualFileHash(),
                        metadata.actualFileHashSignature(),
                        metadata.mimetype(),
                        metadata.thumbnailShard().map(ShardContent::size).orElse(0L),
                        thumbnail.map(EntryMetadata.Thumbnail::hash).orElse(Hash.NONE),
                        replaced.map(earlier -> earlier.metadata().thumbnail())
                                .map(EntryMetadata.Thumbnail::hash)
                                .orElse(Hash.NONE),
                        thumbnail.map(EntryMetadata.Thumbnail::actualSize).orElse(0L),
                        thumbnail.map(EntryMetadata.Thumbnail::actualHash).orElse(Hash.NONE),
                        metadata.encryptedKey(),
                        metadata.encryptedKeyPoint()));
    }
}
