package org.shardproof.node.h2;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;

/**
 * An H2 database, opened with this package's workarounds. H2 closes it for good when a write to its file fails, and it must
 * then be opened again. A {@code name} is the file's path without H2's suffix.
 */
public final class H2File {
    /** H2's background thread wakes ten times in this span. It only compacts, since each commit is written at once. */
    private static final int HOUSEKEEPING_MILLIS = 5000;

    private static final int RECLAIM_BELOW_PERCENT = 70;
    private static final int RECLAIMED_BYTES = 16 << 20;

    private static final Set<Integer> DAMAGE = Set.of(DataUtils.ERROR_FILE_CORRUPT, DataUtils.ERROR_CHUNK_NOT_FOUND);

    private final HikariDataSource pool;
    private final MVStore store;
    private final long resetAtVersion;

    private H2File(HikariDataSource pool, MVStore store, int commitsUntilReset) {
        this.pool = pool;
        this.store = store;
        this.resetAtVersion = store.getCurrentVersion() + commitsUntilReset;
    }

    public static Path pathOf(Path name) {
        return Path.of(name + ".mv.db");
    }

    /** Whether the file's content is at fault, and not its disk or a lock. */
    public static boolean isDamage(Throwable failure) {
        List<Throwable> causes =
                Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
        return causes.stream().noneMatch(cause -> cause instanceof IOException && !(cause instanceof EOFException))
                && causes.stream()
                        .anyMatch(cause -> cause instanceof EOFException
                                || (cause instanceof MVStoreException store && DAMAGE.contains(store.getErrorCode()))
                                || (cause instanceof SQLException sql
                                        && sql.getErrorCode() == org.h2.api.ErrorCode.FILE_CORRUPTED_1));
    }

    /** Creates the file if there is none. */
    public static H2File open(Path name) throws SQLException {
        return connect(name, "", ChunkIdReset.ifDue(pathOf(name), repairHeader(name)));
    }

    public static H2File openForReading(Path name) throws SQLException {
        repairHeader(name);
        // The last commit may be in the file without having been synced, and must not be seen before it is.
        try (FileChannel channel = FileChannel.open(pathOf(name), StandardOpenOption.READ)) {
            channel.force(true);
        } catch (IOException e) {
            throw ShardproofException.io("sync " + pathOf(name), e);
        }
        return connect(name, ";ACCESS_MODE_DATA=r", Integer.MAX_VALUE);
    }

    /** Closing the pool closes the database. */
    public HikariDataSource pool() {
        return pool;
    }

    public void setCacheKib(int size) {
        store.setCacheSize(size);
    }

    public boolean hasFailed() {
        return store.isClosed() || store.getPanicException() != null;
    }

    /** Whether the file should be opened again, which does the {@link ChunkIdReset}. */
    public boolean needsChunkIdReset() {
        return store.getCurrentVersion() >= resetAtVersion;
    }

    public boolean isReadOnly() {
        return store.isReadOnly();
    }

    /**
     * Puts all commits on disk. By itself H2 writes a commit some time later, and never syncs. WRITE_DELAY=0 would not sync
     * either, and ends the background compaction without which the file keeps growing.
     */
    public void sync() throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            awaitWritten();
            statement.execute("CHECKPOINT SYNC");
        } catch (MVStoreException e) {
            throw asSqlException(e);
        }
    }

    /** For a bulk load into a file that a crash may spoil. H2 would keep every page that it replaces for 45 seconds. */
    public void reclaimSpace() {
        store.setRetentionTime(0);
        store.commit();
        store.compact(RECLAIM_BELOW_PERCENT, RECLAIMED_BYTES);
        store.commit();
    }

    /** Closes the file, and forgets whatever is only in memory. */
    public void abandon() {
        store.closeImmediately();
    }

    /** H2's background writer may have taken the commit, and H2's own sync does not wait for it. */
    void awaitWritten() {
        store.commit();
        store.executeFilestoreOperation(() -> {});
    }

    static MVStore storeOf(Connection connection) throws SQLException {
        return ((SessionLocal) connection.unwrap(JdbcConnection.class).getSession())
                .getDatabase()
                .getStore()
                .getMvStore();
    }

    /** Returns the id of the latest commit, or 0. */
    private static int repairHeader(Path name) throws SQLException {
        try {
            return Files.exists(pathOf(name)) ? HeaderRepair.apply(pathOf(name)) : 0;
        } catch (MVStoreException e) {
            throw asSqlException(e);
        }
    }

    private static H2File connect(Path name, String options, int commitsUntilReset) throws SQLException {
        HikariDataSource pool = newPool(name, options);
        try (Connection connection = pool.getConnection()) {
            MVStore store = storeOf(connection);
            if (!store.isReadOnly()) {
                store.sync();
                store.setAutoCommitDelay(HOUSEKEEPING_MILLIS);
            }
            return new H2File(pool, store, commitsUntilReset);
        } catch (SQLException | MVStoreException e) {
            pool.close();
            throw asSqlException(e);
        }
    }

    private static HikariDataSource newPool(Path name, String options) throws SQLException {
        HikariConfig config = new HikariConfig();
        // "retry" reopens the file after an interrupt, which would otherwise close it for every thread.
        // H2 would keep the last result of each cached statement on each connection, however large.
        config.setJdbcUrl("jdbc:h2:" + OrderedWrites.prefix() + "retry:" + name
                + ";DB_CLOSE_ON_EXIT=FALSE;QUERY_CACHE_SIZE=64;OPTIMIZE_REUSE_RESULTS=0" + options);
        config.setDriverClassName("org.h2.Driver");
        config.setPoolName(String.valueOf(DurableFiles.parentOf(name).getParent()));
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
                    throw asSqlException(e);
                }
            }
        }
    }

    private static SQLException asSqlException(Exception failure) {
        return new SQLException(failure.getMessage(), failure);
    }
}
