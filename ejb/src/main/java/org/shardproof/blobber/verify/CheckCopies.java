package org.shardproof.blobber.verify;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.Disk;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.verify.PageFolder;
import org.shardproof.core.verify.PageStore;

/** The blobber's copies of its owners' records of checks. It cannot read them, and nobody pays for them, so they are kept small. */
public final class CheckCopies {
    private static final long BASIC_BYTES = 16 << 20;

    /** Several times what the record of a file of one block takes. */
    private static final long BYTES_PER_BLOCK = 256;

    private static final int PAGES = 4096;

    private final Path root;
    private final LocalSlots localSlots;

    public CheckCopies(Disk disk, LocalSlots localSlots) {
        this.root = disk.directory().resolve("checks");
        this.localSlots = localSlots;
    }

    public PageStore.Listing list(AllocationId allocationId) {
        return new PageStore.Listing(folderOf(allocationId).list());
    }

    public byte[] read(AllocationId allocationId, Hash name) {
        return folderOf(allocationId).read(name);
    }

    /** The owner's signature covers the name, and so the page. */
    public synchronized void add(AllocationId allocationId, Hash name, byte[] page) {
        ShardproofException.require(
                page.length <= PageStore.PAGE_BYTES && PageStore.nameOf(page).equals(name),
                ErrorCode.INVALID_PARAMETERS,
                "a page has at most 1 MiB, and is named by its SHA-256");
        PageFolder folder = folderOf(allocationId);
        List<Hash> kept = folder.list();
        long blocks = localSlots.read(
                allocationId, local -> local.tree().root().map(Ref::numOfBlocks).orElse(0L));
        ShardproofException.require(
                kept.size() < PAGES
                        && kept.stream().mapToLong(folder::sizeOf).sum() + page.length
                                <= BASIC_BYTES + blocks * BYTES_PER_BLOCK,
                ErrorCode.LIMIT_EXCEEDED,
                "the record of checks is too large for this allocation");
        DiskSpace.requireForData(root, page.length);
        folder.add(page);
    }

    public synchronized void remove(AllocationId allocationId, List<Hash> names) {
        folderOf(allocationId).remove(names);
    }

    /** Deletes the copies of the allocations in which the blobber no longer has a slot. */
    public synchronized void sweep() {
        if (!Files.isDirectory(root)) {
            return;
        }
        try (DirectoryStream<Path> folders = Files.newDirectoryStream(root)) {
            for (Path folder : folders) {
                if (localSlots
                        .terms(new AllocationId(String.valueOf(folder.getFileName())))
                        .isEmpty()) {
                    DurableFiles.deleteTree(folder);
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("delete a record of checks", e);
        }
    }

    private PageFolder folderOf(AllocationId allocationId) {
        return new PageFolder(root.resolve(allocationId.hex()));
    }
}
