package org.shardproof.client.backup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;

/** The files in the ledger's folder that have to do with backups. Through some, the command line asks for a restore. */
public record LedgerFolder(Path path) {
    private static final int FORMAT = 1;

    private record History(int format, List<String> keepers, long round) {}

    public BackupFolder backups() {
        return new BackupFolder(path.resolve("backups"));
    }

    public Path database() {
        return path.resolve("db/ledger.mv.db");
    }

    /** If it exists, the next start puts these tables in place of the database. */
    public Path dump() {
        return path.resolve("restore.dump");
    }

    /** If it exists, the next start begins with an empty database. */
    public Path emptyStartRequest() {
        return path.resolve("start-empty");
    }

    /** If it exists, the next start moves the tables from H2 to PostgreSQL. */
    public Path migrationRequest() {
        return path.resolve("migrate");
    }

    /** Where a backup is unpacked, to be checked or restored. */
    public Path scratch() {
        return path.resolve("scratch");
    }

    public boolean isOnPostgres() {
        return Files.exists(postgresNote());
    }

    /** Lets the ledger open on H2, or on an empty database. */
    public void forgetPostgres() throws IOException {
        Files.deleteIfExists(postgresNote());
    }

    /** Whether the next start has all tables to load, which can take hours. */
    public boolean awaitsLoading() {
        return Files.exists(dump())
                || Files.exists(migrationRequest())
                || (hasHistory() && !isOnPostgres() && database().toFile().length() == 0);
    }

    /** Whether the ledger has made rounds, so that an empty database is a lost one. */
    public boolean hasHistory() {
        return Files.exists(historyFile());
    }

    /** The addresses of the blobbers that were last given a copy. */
    public List<String> keepers() {
        return history().keepers();
    }

    /** One that the ledger has made since it was last restored, or 0. */
    public long roundReached() {
        return history().round();
    }

    public void noteRound(long round) throws IOException {
        DurableFiles.write(historyFile(), Json.bytes(new History(FORMAT, keepers(), round)));
    }

    private History history() {
        if (!hasHistory()) {
            return new History(FORMAT, List.of(), 0);
        }
        History history = Json.parse(historyFile(), History.class);
        ShardproofException.require(
                history.format() == FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                historyFile() + " is in format " + history.format() + "; this version reads format " + FORMAT);
        return history;
    }

    public void noteHistory() throws IOException {
        if (!hasHistory()) {
            noteKeepers(List.of());
        }
    }

    public void noteKeepers(List<String> urls) throws IOException {
        DurableFiles.write(historyFile(), Json.bytes(new History(FORMAT, urls, roundReached())));
    }

    /** Never deletes it, since it may be newer than what replaces it. */
    public void setDatabaseAside() throws IOException {
        for (int number = 1; Files.exists(database()); number++) {
            Path aside = database().resolveSibling("ledger.mv.db.replaced-" + number);
            if (!Files.exists(aside)) {
                DurableFiles.move(database(), aside);
            }
        }
    }

    private Path postgresNote() {
        return path.resolve("db/ledger.postgresql");
    }

    private Path historyFile() {
        return path.resolve("history.json");
    }
}
