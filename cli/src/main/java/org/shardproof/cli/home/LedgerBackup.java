package org.shardproof.cli.home;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.reply.Replies;

/** A backup as a folder that is laid out as the home is. It appears whole or not at all. */
public final class LedgerBackup {
    private LedgerBackup() {}

    public static void requireLedger(Home home) {
        ShardproofException.require(
                Files.exists(home.operatorWallet()) && Files.exists(home.nodeWallet(NetworkSettings.LEDGER)),
                ErrorCode.NOT_FOUND,
                home.root() + " has no ledger; use this command on the ledger's server");
    }

    public static BackupKey keyOf(Home home) {
        requireLedger(home);
        return BackupKey.in(home.root());
    }

    /** {@code make} has the server write an encrypted backup into its home. */
    public static Replies.Backup write(Home home, Path target, Supplier<Replies.Backup> make) {
        ShardproofException.require(
                !Files.exists(target, LinkOption.NOFOLLOW_LINKS),
                ErrorCode.DUPLICATE_FILE,
                target + " exists already, and a backup is never replaced; name a new folder");
        try {
            DurableFiles.createDirectories(DurableFiles.parentOf(target));
            Path partial = Files.createTempDirectory(DurableFiles.parentOf(target), ".shardproof-");
            try {
                BackupId id = BackupArchive.extract(Path.of(make.get().path()), keyOf(home), partial);
                DurableFiles.move(partial, target);
                return new Replies.Backup(id.round(), target.toString());
            } finally {
                DurableFiles.deleteTree(partial);
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + target, e);
        }
    }
}
