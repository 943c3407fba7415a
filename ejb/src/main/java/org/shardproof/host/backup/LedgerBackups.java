package org.shardproof.host.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.backup.BackupService;

/** Backs the ledger up when it is due or the operator asks, and sees to the copies. */
public final class LedgerBackups {
    /** A young ledger changes most, so it is backed up at this round, and then whenever its log has doubled. */
    private static final long FIRST_ROUND = 30;

    private static final int SYNC_PERIODS_BETWEEN_TRIES = 5;

    private final Ledger ledger;
    private final LedgerFolder folder;
    private final BackupMaker maker;
    private final BackupSender sender;
    private long triedAt;
    private @Nullable RuntimeException failure;

    public LedgerBackups(HostConfig config, Ledger ledger) {
        this.ledger = ledger;
        this.folder = new LedgerFolder(ledger.context().directory());
        this.maker = new BackupMaker(config, ledger);
        this.sender = new BackupSender(config, ledger);
    }

    /** Of two servers, the one that makes the rounds does it. A failure is thrown again at each step until the next try. */
    public synchronized void step() {
        if (!ledger.isLeading()) {
            return;
        }
        long now = ledger.context().clock().millis();
        long pause = ledger.context().settings().get(Setting.SYNC_PERIOD_MILLIS);
        if (failure != null && Math.abs(now - triedAt) < SYNC_PERIODS_BETWEEN_TRIES * pause) {
            throw failure;
        }
        failure = null;
        try {
            folder.noteHistory();
            boolean due = isDue(now);
            if (due) {
                backUp();
            }
            if (due || Math.abs(now - triedAt) >= pause) {
                triedAt = now;
                folder.noteRound(ledger.backups().read(BackupService::height));
                sendCopies();
            }
        } catch (IOException e) {
            throw failed(ShardproofException.io("back the ledger up", e));
        } catch (RuntimeException e) {
            throw failed(e);
        }
    }

    /** The next step sends the copies. */
    public synchronized Replies.Backup backUp() {
        boolean done = false;
        try {
            BackupId id = maker.make();
            done = true;
            failure = null;
            triedAt = 0;
            update(status -> status.afterBackup(id));
            return new Replies.Backup(id.round(), folder.backups().file(id).toString());
        } catch (IOException e) {
            throw ShardproofException.io("back the ledger up", e);
        } finally {
            if (!done) {
                update(BackupStatus::afterFailure);
            }
        }
    }

    private void sendCopies() throws IOException {
        BackupStatus status = ledger.backups().read(BackupService::status);
        BackupId latest = status.latest();
        if (latest != null) {
            sender.send(status, latest);
        }
    }

    private boolean isDue(long now) {
        long height = ledger.backups().read(BackupService::height);
        BackupStatus status = ledger.backups().read(BackupService::status);
        BackupId latest = status.latest();
        if (latest == null) {
            return height >= FIRST_ROUND;
        }
        return status.failing()
                || height >= Math.max(FIRST_ROUND, 2 * latest.round())
                || Math.abs(now - latest.time()) >= ledger.context().settings().get(Setting.BACKUP_PERIOD_MILLIS)
                || !Files.exists(folder.backups().file(latest));
    }

    private RuntimeException failed(RuntimeException cause) {
        failure = cause;
        triedAt = ledger.context().clock().millis();
        return cause;
    }

    private void update(UnaryOperator<BackupStatus> change) {
        ledger.backups().update(service -> service.update(change));
    }
}
