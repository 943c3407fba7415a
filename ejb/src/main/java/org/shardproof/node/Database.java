package org.shardproof.node;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.Function;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;

/**
 * One node's own database. Writes run one at a time and are on disk before anybody can see them; a read sees no
 * commit happen in its middle.
 */
public final class Database implements AutoCloseable {
    private final Path file;
    private final HikariDataSource pool;
    private final EntityManagerFactory factory;
    private final boolean embedded;
    private final Lock writer = new ReentrantLock(true);
    private final ReadWriteLock visible = new ReentrantReadWriteLock();

    private Database(Path file, HikariDataSource pool, EntityManagerFactory factory, boolean embedded) {
        this.file = file;
        this.embedded = embedded;
        this.pool = pool;
        this.factory = factory;
    }

    /** Opens or creates the database in a node's folder, and migrates it to this version. */
    public static Database open(Path nodeDirectory, Role role) {
        Path file = nodeDirectory.toAbsolutePath().resolve("db").resolve(role.wire());
        Postgres.requireNotUsedBy(file);
        return open(file, role, pool(file), true);
    }

    /** The same on PostgreSQL. The node's folder gets only a note that says so. */
    public static Database open(Path nodeDirectory, Role role, HostConfig.DatabaseServer server) {
        Path file = nodeDirectory.toAbsolutePath().resolve("db").resolve(role.wire());
        Database database = open(file, role, Postgres.pool(file, server), false);
        Postgres.noteUsedBy(file, server);
        return database;
    }

    private static Database open(Path file, Role role, HikariDataSource pool, boolean embedded) {
        try {
            DurableFiles.createDirectories(DurableFiles.parentOf(file));
            Flyway.configure(Database.class.getClassLoader())
                    .dataSource(pool)
                    .locations("classpath:db/" + role.wire())
                    .failOnMissingLocations(true)
                    // By default Flyway would open a database that a newer version has migrated.
                    .ignoreMigrationPatterns("*:pending")
                    .load()
                    .migrate();
            DurableFiles.syncDirectory(DurableFiles.parentOf(file));
            DurableFiles.syncDirectory(DurableFiles.parentOf(DurableFiles.parentOf(file)));
        } catch (FlywayException | IOException e) {
            pool.close();
            throw new ShardproofException(
                    ErrorCode.UNSUPPORTED_FORMAT,
                    "the database " + file + " is damaged, or was made by a newer version: " + e.getMessage(),
                    e);
        }
        return new Database(
                file,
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
                embedded);
    }

    public <T> T read(Function<EntityManager, T> work) {
        visible.readLock().lock();
        try (EntityManager entities = factory.createEntityManager()) {
            return embedded ? work.apply(entities) : Postgres.inSnapshot(entities, work);
        } finally {
            visible.readLock().unlock();
        }
    }

    /** Runs one transaction. An exception undoes all of it. */
    public <T> T write(Function<EntityManager, T> work) {
        writer.lock();
        try (EntityManager entities = factory.createEntityManager()) {
            entities.getTransaction().begin();
            try {
                if (!embedded) {
                    Postgres.takeTurn(entities);
                }
                T result = work.apply(entities);
                entities.flush();
                commit(entities);
                return result;
            } finally {
                if (entities.getTransaction().isActive()) {
                    entities.getTransaction().rollback();
                }
            }
        } finally {
            writer.unlock();
        }
    }

    public void update(Consumer<EntityManager> work) {
        write(entities -> {
            work.accept(entities);
            return true;
        });
    }

    /** For a write that can wait, so that it leaves room for those that cannot. */
    public void requireRoom(long bytes) {
        if (embedded) {
            DiskSpace.requireForData(file, bytes);
        }
    }

    /** Whether the disk has no room even for a row. */
    public boolean isFull() {
        return embedded && DiskSpace.isExhausted(file);
    }

    /** Writes a zip of the database as of one moment, while writes go on. */
    public void backUpTo(Path zip) {
        ShardproofException.require(
                embedded,
                ErrorCode.INVALID_OPERATION,
                "its tables are in PostgreSQL; back them up with pg_dump, and copy the home once");
        try (Connection connection = pool.getConnection();
                PreparedStatement statement = connection.prepareStatement("BACKUP TO ?")) {
            statement.setString(1, zip.toAbsolutePath().toString());
            statement.execute();
        } catch (SQLException e) {
            throw new ShardproofException(ErrorCode.IO_ERROR, "cannot write " + zip + "; is the disk full?", e);
        }
    }

    @Override
    public void close() {
        writer.lock();
        try {
            factory.close();
            pool.close();
        } finally {
            writer.unlock();
        }
    }

    /**
     * By itself H2 writes a commit some time later, and never syncs. WRITE_DELAY=0 would not sync either, and ends the
     * background compaction without which the file keeps growing.
     */
    private void commit(EntityManager entities) {
        visible.writeLock().lock();
        try {
            entities.getTransaction().commit();
            if (embedded) {
                try (Connection connection = pool.getConnection();
                        Statement statement = connection.createStatement()) {
                    statement.execute("CHECKPOINT SYNC");
                }
            }
        } catch (SQLException e) {
            throw new PersistenceException("cannot sync the database", e);
        } finally {
            visible.writeLock().unlock();
        }
    }

    private static HikariDataSource pool(Path file) {
        HikariConfig config = new HikariConfig();
        // "retry" reopens the file after an interrupt, which would otherwise close it for every thread.
        // H2 would keep the last result of each cached statement on each connection, however large.
        config.setJdbcUrl(
                "jdbc:h2:retry:" + file + ";DB_CLOSE_ON_EXIT=FALSE;QUERY_CACHE_SIZE=64;OPTIMIZE_REUSE_RESULTS=0");
        config.setDriverClassName("org.h2.Driver");
        config.setPoolName(String.valueOf(DurableFiles.parentOf(file).getParent()));
        config.setMinimumIdle(1);
        config.setMaximumPoolSize(8);
        // H2 closes the database with its last connection.
        config.setMaxLifetime(0);
        return new HikariDataSource(config);
    }
}
