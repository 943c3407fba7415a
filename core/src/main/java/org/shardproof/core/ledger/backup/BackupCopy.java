package org.shardproof.core.ledger.backup;

import java.util.List;
import org.shardproof.core.hash.Hash;

/** A backup's file, as the ledger announces it to a blobber. Only the operator's phrase gives {@code operatorTag}. */
public record BackupCopy(Hash operatorTag, String name, long size, Hash sha256) {
    /** The most that one request or reply carries of the file. */
    public static final int TRANSFER_BYTES = 2 << 20;

    /** The backups that a blobber keeps under one tag, newest first. */
    public record Listing(List<BackupId> backups) {}
}
