package org.shardproof.node.database;

import com.zaxxer.hikari.HikariDataSource;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.h2.H2Dialect;
import org.shardproof.node.h2.H2File;

/** One opening of a node's database, migrated and ready for JPA. {@code h2} is null on PostgreSQL. */
record OpenDatabase(
        HikariDataSource pool,
        EntityManagerFactory factory,
        @Nullable H2File h2) implements AutoCloseable {
    /** Draws and listings read all over the ledger's records. With H2's 16 MiB, a draw among 100,000 spends half its time on pages. */
    private static final int LEDGER_CACHE_KIB =
            (int) (Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16) >> 10);

    private static final Logger LOG = Logger.getLogger(OpenDatabase.class.getName());

    static OpenDatabase onServer(Path file, Role role, HikariDataSource pool) {
        return open(file, role, pool, null);
    }

    /** What cannot be written, as on a full disk, is opened for reading. */
    static OpenDatabase inFile(Path file, Role role) {
        if (!Files.exists(H2File.pathOf(file)) || !DiskSpace.isExhausted(file)) {
            try {
                return inFile(file, role, false);
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.IO_ERROR || !Files.exists(H2File.pathOf(file))) {
                    throw e;
                }
            }
        }
        return forReading(file, role);
    }

    static OpenDatabase forReading(Path file, Role role) {
        return inFile(file, role, true);
    }

    boolean hasFailed() {
        return h2 != null && h2.hasFailed();
    }

    boolean needsChunkIdReset() {
        return h2 != null && h2.needsChunkIdReset();
    }

    boolean isReadOnly() {
        return h2 != null && h2.isReadOnly();
    }

    /** Forgets whatever is only in memory. */
    void abandon() {
        if (h2 != null) {
            h2.abandon();
        }
    }

    @Override
    public void close() {
        try (pool) {
            if (factory.isOpen()) {
                factory.close();
            }
        }
    }

    static String reason(Throwable failure) {
        List<Throwable> causes =
                Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
        return String.valueOf(causes.get(causes.size() - 1).getMessage())
                .lines()
                .findFirst()
                .orElse("");
    }

    /** The failure is not its cause, since the command line shows only the innermost. */
    static ShardproofException damaged(Path file, Role role, Exception failure) {
        LOG.log(Level.FINE, "damage in " + file, failure);
        return new ShardproofException(
                ErrorCode.CORRUPT_DATA,
                "the database " + H2File.pathOf(file) + " is damaged; run 'shardproof down', "
                        + (role == Role.LEDGER ? "'shardproof ledger restore'" : "move that file away,")
                        + " and then 'shardproof up'"
                        + (role == Role.LEDGER ? "" : ", and the blobber's slots are rebuilt"));
    }

    private static OpenDatabase inFile(Path file, Role role, boolean readOnly) {
        H2File h2;
        try {
            h2 = readOnly ? H2File.openForReading(file) : H2File.open(file);
        } catch (SQLException e) {
            throw H2File.isDamage(e) ? damaged(file, role, e) : cannotOpen(file, e);
        }
        if (role == Role.LEDGER) {
            h2.setCacheKib(LEDGER_CACHE_KIB);
        }
        return open(file, role, h2.pool(), h2);
    }

    private static OpenDatabase open(Path file, Role role, HikariDataSource pool, @Nullable H2File h2) {
        try {
            DurableFiles.createDirectories(DurableFiles.parentOf(file));
            migrate(pool, role, h2 != null && h2.isReadOnly());
            DurableFiles.syncDirectory(DurableFiles.parentOf(file));
            DurableFiles.syncDirectory(DurableFiles.parentOf(DurableFiles.parentOf(file)));
        } catch (FlywayException | IOException e) {
            pool.close();
            throw H2File.isDamage(e) ? damaged(file, role, e) : cannotOpen(file, e);
        }
        return new OpenDatabase(
                pool,
                Persistence.createEntityManagerFactory(
                        role.wire(),
                        Map.of(
                                "jakarta.persistence.nonJtaDataSource",
                                pool,
                                "eclipselink.persistencexml",
                                "META-INF/node-persistence.xml",
                                "eclipselink.session-name",
                                file.toString(),
                                "eclipselink.target-database",
                                h2 != null ? H2Dialect.class.getName() : "PostgreSQL",
                                "eclipselink.target-server",
                                "None",
                                "eclipselink.weaving",
                                "false",
                                "eclipselink.jdbc.batch-writing",
                                "JDBC",
                                "eclipselink.logging.level",
                                "WARNING")),
                h2);
    }

    static FluentConfiguration migrations(HikariDataSource pool, Role role) {
        return Flyway.configure(OpenDatabase.class.getClassLoader())
                .dataSource(pool)
                .locations("classpath:db/" + role.wire())
                .failOnMissingLocations(true)
                // By default Flyway would open a database that a newer version has migrated.
                .ignoreMigrationPatterns("*:pending");
    }

    private static void migrate(HikariDataSource pool, Role role, boolean readOnly) {
        Flyway flyway = migrations(pool, role).load();
        if (readOnly) {
            flyway.validate();
            if (flyway.info().pending().length > 0) {
                throw new FlywayException(
                        new IOException("it needs migrating, and cannot be written; is the disk full?"));
            }
        } else {
            flyway.migrate();
        }
    }

    private static ShardproofException cannotOpen(Path file, Exception failure) {
        boolean byDisk = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> cause instanceof IOException && !(cause instanceof EOFException));
        return byDisk
                ? new ShardproofException(
                        ErrorCode.IO_ERROR, "cannot open the database " + file + ": " + reason(failure), failure)
                : new ShardproofException(
                        ErrorCode.UNSUPPORTED_FORMAT,
                        "the database " + file + " is damaged, or was made by a newer version: " + failure.getMessage(),
                        failure);
    }
}
