package org.shardproof.core.ledger.backup;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state of the ledger's backups.
 *
 * @param latest the last good one
 * @param keepers the names of the blobbers that have a copy of it
 * @param failing whether the last try to make one failed
 * @param uncopied whether other servers have blobbers, and none of them took a copy
 * @param restoredAt when the ledger was last restored or lost its database, in Unix milliseconds, or 0
 * @param loss what it did then, if it found the database lost
 */
public record BackupStatus(
        @Nullable BackupId latest,
        List<String> keepers,
        boolean failing,
        boolean uncopied,
        long restoredAt,
        String loss) {
    public static final BackupStatus NONE = new BackupStatus(null, List.of(), false, false, 0, "");

    public BackupStatus afterBackup(BackupId made) {
        return new BackupStatus(made, List.of(), false, uncopied, restoredAt, loss);
    }

    public BackupStatus afterFailure() {
        return new BackupStatus(latest, keepers, true, uncopied, restoredAt, loss);
    }

    public BackupStatus afterCopying(List<String> names, boolean refused) {
        return new BackupStatus(latest, names, failing, refused, restoredAt, loss);
    }

    /** What a backup says of backups is about the one before it, and no longer holds. */
    public static BackupStatus afterRestore(long time, String loss) {
        return new BackupStatus(null, List.of(), false, false, time, loss);
    }
}
