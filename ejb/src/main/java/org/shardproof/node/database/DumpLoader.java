package org.shardproof.node.database;

import com.zaxxer.hikari.HikariDataSource;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.flywaydb.core.api.FlywayException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.h2.H2File;
import org.shardproof.node.h2.H2Version;

/** Makes a ledger's database from a dump, at the dump's version, and reads it back to compare. Opening it migrates it. */
public final class DumpLoader {
    private DumpLoader() {}

    /** Makes it in {@code folder}, which must be new, and returns the file, which is synced. */
    public static Path intoFile(Path dump, Path folder) {
        H2Version.requireSupported();
        Path name = folder.toAbsolutePath().resolve(Role.LEDGER.wire());
        try {
            DurableFiles.createDirectories(folder);
            H2File h2 = H2File.open(name);
            try (HikariDataSource pool = h2.pool()) {
                load(dump, pool, folder.toString(), () -> {
                    h2.reclaimSpace();
                    DiskSpace.requireForData(folder, 0);
                });
            }
            try (FileChannel channel = FileChannel.open(H2File.pathOf(name), StandardOpenOption.WRITE)) {
                channel.force(true);
            }
            return H2File.pathOf(name);
        } catch (IOException | SQLException | FlywayException e) {
            throw cannotLoad(dump, e);
        }
    }

    /** All or nothing. The database must be empty, or hold exactly these rows, as after an interrupted start. */
    public static void intoServer(Path dump, Path nodeDirectory, HostConfig.DatabaseServer server) {
        Path file = Database.fileIn(nodeDirectory, Role.LEDGER);
        try (HikariDataSource pool = Postgres.connect(file, server, false)) {
            load(dump, pool, server.toString(), () -> {});
            Postgres.noteUsedBy(file, server);
        } catch (IOException | SQLException | FlywayException e) {
            throw cannotLoad(dump, e);
        }
    }

    private static void load(Path dump, HikariDataSource pool, String target, Runnable afterBatch)
            throws IOException, SQLException {
        RowSum wanted = new RowSum();
        Dump.read(dump, wanted);
        BigInteger present = sumOf(pool);
        if (present.signum() != 0 && present.equals(wanted.value())) {
            return;
        }
        ShardproofException.require(
                present.signum() == 0,
                ErrorCode.INVALID_OPERATION,
                target
                        + " is not empty, and its rows are never replaced; make a new database, and name it in database.url");
        String version = Dump.version(dump);
        ShardproofException.require(
                Stream.of(OpenDatabase.migrations(pool, Role.LEDGER)
                                .load()
                                .info()
                                .all())
                        .anyMatch(known -> version.equals(String.valueOf(known.getVersion()))),
                ErrorCode.UNSUPPORTED_FORMAT,
                dump + " has the ledger's database in version " + version + ", which a newer program made");
        OpenDatabase.migrations(pool, Role.LEDGER).target(version).load().migrate();
        insert(dump, pool, afterBatch);
        ShardproofException.require(
                sumOf(pool).equals(wanted.value()),
                ErrorCode.CORRUPT_DATA,
                target + " does not hold the rows that it was given; make a new database");
    }

    private static void insert(Path dump, HikariDataSource pool, Runnable afterBatch) throws IOException, SQLException {
        try (Connection connection = pool.getConnection();
                RowInserter inserter = new RowInserter(connection, () -> {
                    // H2 would write every row a second time at the end, and its file is thrown away after a failure.
                    if (Tables.isH2(connection)) {
                        connection.commit();
                    }
                    afterBatch.run();
                })) {
            connection.setAutoCommit(false);
            Dump.read(dump, inserter);
            inserter.flush();
            connection.commit();
        }
    }

    private static BigInteger sumOf(HikariDataSource pool) throws IOException, SQLException {
        RowSum sum = new RowSum();
        Tables.scan(pool, sum);
        return sum.value();
    }

    /** Without its cause, whose message may quote a row. */
    private static ShardproofException cannotLoad(Path dump, Exception failure) {
        return new ShardproofException(
                ErrorCode.IO_ERROR,
                "cannot load " + dump + ": "
                        + (failure instanceof EOFException ? "it is cut short" : OpenDatabase.reason(failure)));
    }
}
