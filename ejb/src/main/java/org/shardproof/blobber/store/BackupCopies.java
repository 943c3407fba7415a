package org.shardproof.blobber.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupCopy;
import org.shardproof.core.ledger.backup.BackupId;

/** The copies of the ledger's backups on this blobber's disk. They are encrypted, so whoever knows their tag may read them. */
public final class BackupCopies {
    private final Path folder;

    public BackupCopies(Disk disk) {
        this.folder = disk.directory().resolve("ledger-backups");
    }

    /** Parts come in order, and any may come twice. The copy counts once the whole file has been read back. */
    public synchronized void receive(BackupCopy copy, long offset, byte[] part) {
        BackupFolder kept = folderOf(copy.operatorTag());
        BackupId id = BackupId.parse(copy.name());
        ShardproofException.require(
                offset >= 0 && offset <= copy.size() - part.length,
                ErrorCode.INVALID_PARAMETERS,
                "the part lies outside the backup");
        boolean last = offset + part.length == copy.size();
        Path incoming = folder.resolve("incoming");
        try {
            if (last
                    && Files.exists(kept.file(id))
                    && BackupArchive.sha256(kept.file(id)).equals(copy.sha256())) {
                return;
            } else if (offset == 0) {
                Files.deleteIfExists(incoming);
            }
            DiskSpace.requireForData(folder, copy.size() - offset);
            DurableFiles.createDirectories(folder);
            write(incoming, offset, part, last);
            if (last) {
                ShardproofException.require(
                        BackupArchive.sha256(incoming).equals(copy.sha256()),
                        ErrorCode.CORRUPT_DATA,
                        "the backup did not arrive whole");
                kept.add(id, incoming);
            }
        } catch (IOException e) {
            throw ShardproofException.io("keep the ledger's backup", e);
        }
    }

    public BackupCopy.Listing list(Hash tag) {
        try {
            return new BackupCopy.Listing(folderOf(tag).list());
        } catch (IOException e) {
            throw ShardproofException.io("list the ledger's backups", e);
        }
    }

    /** Shorter than {@link BackupCopy#TRANSFER_BYTES} only at the end. */
    public byte[] read(Hash tag, String name, long offset) {
        Path file = folderOf(tag).file(BackupId.parse(name));
        ShardproofException.require(Files.exists(file), ErrorCode.NOT_FOUND, "it keeps no such backup");
        try (FileChannel channel = FileChannel.open(file)) {
            ShardproofException.require(
                    offset >= 0 && offset <= channel.size(),
                    ErrorCode.INVALID_PARAMETERS,
                    "the part lies outside the backup");
            ByteBuffer part = ByteBuffer.allocate((int) Math.min(BackupCopy.TRANSFER_BYTES, channel.size() - offset));
            DurableFiles.readFully(channel, part, offset);
            return part.array();
        } catch (IOException e) {
            throw ShardproofException.io("read the ledger's backup", e);
        }
    }

    private static void write(Path file, long offset, byte[] part, boolean sync) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            ShardproofException.require(
                    offset <= channel.size(), ErrorCode.CONFLICT, "an earlier part of the backup is missing");
            DurableFiles.writeFully(channel, ByteBuffer.wrap(part), offset);
            if (sync) {
                DurableFiles.syncOrDelete(channel, file);
            }
        }
    }

    private BackupFolder folderOf(Hash tag) {
        ShardproofException.require(
                tag.isWellFormed(), ErrorCode.INVALID_PARAMETERS, "a tag is 64 lower-case hex digits");
        return new BackupFolder(folder.resolve(tag.hex()));
    }
}
