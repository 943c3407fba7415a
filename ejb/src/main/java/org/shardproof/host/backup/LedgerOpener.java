package org.shardproof.host.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.logging.Logger;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupSearch;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.backup.BackupService;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.ledger.invitation.InvitationService;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;
import org.shardproof.node.database.DumpLoader;

/**
 * Opens the ledger, after a restore or a move to PostgreSQL if one was asked for. A ledger that has lost its database goes
 * back to its newest good backup. Each step can be repeated after a crash.
 */
public final class LedgerOpener {
    private static final Logger LOG = Logger.getLogger(LedgerOpener.class.getName());
    private static final String LOST = "the ledger's database was lost";
    private static final String BUT_NOT_ALL =
            ": blobbers hand back later writes, but not credits, admissions or new shares";
    private static final String STARTED_EMPTY = LOST
            + ", so it has started empty: blobbers hand their allocations back, but credits and admissions begin anew";

    private final HostConfig config;
    private final NodeContext context;
    private final Governance governance;
    private final LedgerFolder folder;

    public LedgerOpener(HostConfig config, NodeContext context, Governance governance) {
        this.config = config;
        this.context = context;
        this.governance = governance;
        this.folder = new LedgerFolder(context.directory());
    }

    public Ledger open() {
        try {
            migrateIfAsked();
            if (Files.exists(folder.dump())) {
                load(folder.dump());
                delete(folder.dump());
                return restored("");
            } else if (Files.exists(folder.emptyStartRequest())) {
                return startEmpty();
            }
            return config.database() == null ? openFile() : openAsItIs();
        } catch (IOException e) {
            throw ShardproofException.io("open the ledger in " + folder.path(), e);
        }
    }

    private Ledger openFile() throws IOException {
        boolean missing = !Files.exists(folder.database()) && !folder.isOnPostgres();
        // Version 0.1.0 kept no note of its history.
        if (missing && (folder.hasHistory() || Files.isDirectory(DurableFiles.parentOf(folder.database())))) {
            folder.noteHistory();
            return recover();
        }
        Ledger ledger = openAsItIs();
        // H2 takes a file that was emptied for a new database.
        long height = ledger.backups().read(BackupService::height);
        if (folder.hasHistory() && height == 0) {
            ledger.close();
            return recover();
        } else if (height < folder.roundReached()) {
            // H2 opens a file that was cut short at the last state that it finds whole.
            note(
                    ledger,
                    folder.database() + " was cut short or put back, since it ends at round " + height
                            + " and the ledger had reached " + folder.roundReached() + BUT_NOT_ALL
                            + laterBackup(height));
        }
        return ledger;
    }

    private String laterBackup(long height) throws IOException {
        return folder.backups().list().stream()
                .filter(id -> id.round() > height)
                .max(Comparator.comparingLong(BackupId::round))
                .map(id -> "; its backup of " + id.describe()
                        + " has more, and after 'shardproof down', 'shardproof ledger restore "
                        + folder.backups().file(id) + "' goes to that")
                .orElse("");
    }

    private Ledger recover() throws IOException {
        if (folder.backups().list().isEmpty() && folder.keepers().isEmpty()) {
            return startEmpty();
        }
        BackupSearch search = new BackupSearch(List.of(BackupMaker.keyIn(config)));
        search.lookIn(folder.backups());
        search.ask(
                folder.keepers(), context.clients().caller(), context.clients().parallel());
        Path work = folder.scratch();
        Optional<BackupSearch.Found> found = search.extractNewest(work);
        search.problems().forEach(LOG::warning);
        ShardproofException.require(
                found.isPresent(),
                ErrorCode.NOT_FOUND,
                folder.database()
                        + " is lost, and none of its backups can be opened or reached; run 'shardproof down' and"
                        + " 'shardproof ledger restore', which says why");
        Path dump = work.resolve(config.directory().relativize(folder.dump()));
        load(dump);
        return restored(LOST + ", so it went back to its backup of "
                + found.orElseThrow().id().describe()
                + BUT_NOT_ALL);
    }

    private Ledger startEmpty() throws IOException {
        folder.setDatabaseAside();
        folder.forgetPostgres();
        delete(folder.emptyStartRequest());
        Ledger ledger = openAsItIs();
        // A database on PostgreSQL is never emptied.
        if (ledger.backups().read(BackupService::height) == 0) {
            note(ledger, STARTED_EMPTY);
        }
        return ledger;
    }

    private void load(Path dump) throws IOException {
        HostConfig.DatabaseServer server = config.database();
        Path work = folder.scratch();
        try {
            if (server == null) {
                DurableFiles.deleteTree(work.resolve("db"));
                Path loaded = DumpLoader.intoFile(dump, work.resolve("db"));
                folder.setDatabaseAside();
                DurableFiles.move(loaded, folder.database());
                folder.forgetPostgres();
            } else {
                DumpLoader.intoServer(dump, folder.path(), server);
                folder.setDatabaseAside();
            }
        } finally {
            DurableFiles.deleteTree(work);
        }
    }

    private void migrateIfAsked() throws IOException {
        if (!Files.exists(folder.migrationRequest())) {
            return;
        } else if (config.database() != null && Files.exists(folder.database())) {
            DurableFiles.deleteTree(folder.scratch());
            Path dump = folder.scratch().resolve("migration.dump");
            // After an interrupted try, the note may say PostgreSQL already.
            folder.forgetPostgres();
            try (Database source = Database.open(folder.path(), Role.LEDGER)) {
                BackupArchive.writeSynced(dump, source::dumpTo);
            }
            load(dump);
        }
        delete(folder.migrationRequest());
    }

    private Ledger restored(String loss) throws IOException {
        Ledger ledger = openAsItIs();
        note(ledger, loss);
        return ledger;
    }

    private void note(Ledger ledger, String loss) throws IOException {
        LOG.warning(loss.isEmpty() ? "the ledger was restored from a backup" : loss);
        try {
            ledger.invitations().update(InvitationService::revokeUnused);
            ledger.backups()
                    .update(service -> service.update(
                            old -> BackupStatus.afterRestore(context.clock().millis(), loss)));
            folder.noteRound(ledger.backups().read(BackupService::height));
        } catch (IOException | RuntimeException e) {
            ledger.close();
            throw e;
        }
    }

    private Ledger openAsItIs() {
        HostConfig.DatabaseServer server = config.database();
        return new Ledger(
                context,
                governance,
                server == null
                        ? Database.open(folder.path(), Role.LEDGER)
                        : Database.open(folder.path(), Role.LEDGER, server));
    }

    /** A request that came back after a power cut would undo all that the ledger has done since. */
    private void delete(Path request) throws IOException {
        if (Files.deleteIfExists(request)) {
            DurableFiles.syncDirectory(folder.path());
        }
    }
}
