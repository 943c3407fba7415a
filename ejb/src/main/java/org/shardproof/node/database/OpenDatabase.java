package org.shardproof.node.database;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.h2.ChunkIdReset;
import org.shardproof.node.h2.H2Dialect;
import org.shardproof.node.h2.HeaderRepair;
import org.shardproof.node.h2.OrderedWrites;

/** One opening of a node's database. {@code store} is H2's file, which H2 closes for good when a write to it fails. */
record OpenDatabase(
        HikariDataSource pool,
        EntityManagerFactory factory,
        @Nullable MVStore store,
        long renumberAt) implements AutoCloseable {
    /** H2's background thread wakes ten times in this span. It only compacts, since each commit is written at once. */
    private static final int HOUSEKEEPING_MILLIS = 5000;

    /** Draws and listings read all over the ledger's records. With H2's 16 MiB, a draw among 100,000 spends half its time on pages. */
    private static final int LEDGER_CACHE_KIB =
            (int) (Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16) >> 10);

    static OpenDatabase onServer(Path file, Role role, HikariDataSource pool) {
        return open(file, role, pool, null, Long.MAX_VALUE);
    }

    /** What cannot be written, as on a full disk, is opened for reading. */
    static OpenDatabase inFile(Path file, Role role) {
        Path content = Path.of(file + ".mv.db");
        if (!Files.exists(content) || !DiskSpace.isExhausted(file)) {
            try {
                return inFile(file, role, "", ChunkIdReset.ifDue(content, markLatestCommit(file)));
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.IO_ERROR || !Files.exists(content)) {
                    throw e;
                }
            }
        }
        return forReading(file, role);
    }

    static OpenDatabase forReading(Path file, Role role) {
        Path content = Path.of(file + ".mv.db");
        markLatestCommit(file);
        // The last commit may be in the file without having been synced, and must not be seen before it is.
        try (FileChannel channel = FileChannel.open(content, StandardOpenOption.READ)) {
            channel.force(true);
        } catch (IOException e) {
            throw ShardproofException.io("sync " + content, e);
        }
        return inFile(file, role, ";ACCESS_MODE_DATA=r", Integer.MAX_VALUE);
    }

    boolean hasFailed() {
        return store != null && (store.isClosed() || store.getPanicException() != null);
    }

    /** Opening the file again sees to it. */
    boolean needsRenumbering() {
        return store != null && store.getCurrentVersion() >= renumberAt;
    }

    boolean isReadOnly() {
        return store != null && store.isReadOnly();
    }

    /** H2's background writer may have taken the commit, and H2's own sync does not wait for it. */
    void awaitWritten() {
        if (store != null) {
            store.commit();
            store.executeFilestoreOperation(() -> {});
        }
    }

    /** Forgets whatever is only in memory. */
    void abandon() {
        if (store != null) {
            store.closeImmediately();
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

    private static int markLatestCommit(Path file) {
        Path content = Path.of(file + ".mv.db");
        try {
            return Files.exists(content) ? HeaderRepair.markIn(content) : 0;
        } catch (MVStoreException e) {
            throw cannotOpen(file, e);
        }
    }

    private static OpenDatabase inFile(Path file, Role role, String mode, int commitsLeft) {
        HikariDataSource pool = pool(file, mode);
        MVStore store;
        try (Connection connection = pool.getConnection()) {
            store = ((SessionLocal) connection.unwrap(JdbcConnection.class).getSession())
                    .getDatabase()
                    .getStore()
                    .getMvStore();
            if (role == Role.LEDGER) {
                store.setCacheSize(LEDGER_CACHE_KIB);
            }
            if (!store.isReadOnly()) {
                store.sync();
                store.setAutoCommitDelay(HOUSEKEEPING_MILLIS);
            }
        } catch (SQLException | MVStoreException e) {
            pool.close();
            throw cannotOpen(file, e);
        }
        return open(file, role, pool, store, store.getCurrentVersion() + commitsLeft);
    }

    private static OpenDatabase open(
            Path file, Role role, HikariDataSource pool, @Nullable MVStore store, long renumberAt) {
        boolean embedded = store != null;
        try {
            DurableFiles.createDirectories(DurableFiles.parentOf(file));
            migrate(pool, role, store != null && store.isReadOnly());
            DurableFiles.syncDirectory(DurableFiles.parentOf(file));
            DurableFiles.syncDirectory(DurableFiles.parentOf(DurableFiles.parentOf(file)));
        } catch (FlywayException | IOException e) {
            pool.close();
            throw cannotOpen(file, e);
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
                                embedded ? H2Dialect.class.getName() : "PostgreSQL",
                                "eclipselink.target-server",
                                "None",
                                "eclipselink.weaving",
                                "false",
                                "eclipselink.jdbc.batch-writing",
                                "JDBC",
                                "eclipselink.logging.level",
                                "WARNING")),
                store,
                renumberAt);
    }

    private static void migrate(HikariDataSource pool, Role role, boolean readOnly) {
        Flyway flyway = Flyway.configure(OpenDatabase.class.getClassLoader())
                .dataSource(pool)
                .locations("classpath:db/" + role.wire())
                .failOnMissingLocations(true)
                // By default Flyway would open a database that a newer version has migrated.
                .ignoreMigrationPatterns("*:pending")
                .load();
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

    private static HikariDataSource pool(Path file, String mode) {
        HikariConfig config = new HikariConfig();
        // "retry" reopens the file after an interrupt, which would otherwise close it for every thread.
        // H2 would keep the last result of each cached statement on each connection, however large.
        config.setJdbcUrl("jdbc:h2:" + OrderedWrites.prefix() + "retry:" + file
                + ";DB_CLOSE_ON_EXIT=FALSE;QUERY_CACHE_SIZE=64;OPTIMIZE_REUSE_RESULTS=0" + mode);
        config.setDriverClassName("org.h2.Driver");
        config.setPoolName(String.valueOf(DurableFiles.parentOf(file).getParent()));
        config.setMinimumIdle(1);
        config.setMaximumPoolSize(8);
        // H2 closes the database with its last connection.
        config.setMaxLifetime(0);
        for (boolean again = false; ; again = true) {
            try {
                return new HikariDataSource(config);
            } catch (HikariPool.PoolInitializationException e) {
                // H2 can hold on to a database that failed, and lets go of it when it refuses a connection.
                if (again
                        || !(e.getCause() instanceof SQLException refusal
                                && refusal.getErrorCode() == org.h2.api.ErrorCode.DATABASE_IS_CLOSED)) {
                    throw cannotOpen(file, e);
                }
            }
        }
    }
}
