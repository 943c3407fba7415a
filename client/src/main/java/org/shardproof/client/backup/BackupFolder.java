package org.shardproof.client.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;

/** A folder with the last few backups of a ledger, in its own home or on a blobber's disk. */
public record BackupFolder(Path path) {
    private static final int KEPT = 3;

    /** Newest first. */
    public List<BackupId> list() throws IOException {
        try (Stream<Path> files = Files.isDirectory(path) ? Files.list(path) : Stream.empty()) {
            return files.flatMap(file -> BackupId.ofName(String.valueOf(file.getFileName())).stream())
                    .sorted(BackupId.NEWEST_FIRST)
                    .toList();
        }
    }

    public Path file(BackupId id) {
        return path.resolve(id.name());
    }

    /**
     * Takes in a file that has been synced and checked, and deletes old ones. The one with the longest history stays, so that
     * a ledger which has started again cannot push it out.
     */
    public void add(BackupId id, Path checked) throws IOException {
        DurableFiles.move(checked, file(id));
        List<BackupId> all = list();
        BackupId longest = Collections.max(all, Comparator.comparingLong(BackupId::round));
        for (BackupId old :
                all.stream().filter(other -> !other.equals(id)).skip(KEPT - 1).toList()) {
            if (!old.equals(longest)) {
                Files.delete(file(old));
            }
        }
    }
}
