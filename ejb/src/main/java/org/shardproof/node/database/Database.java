package org.shardproof.node.database;

import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.h2.H2File;
import org.shardproof.node.h2.H2Version;

/**
 * One node's own database. Writes run one at a time and are on disk before anybody can see them; a read sees no
 * commit happen in its middle. A write that fails with {@code IO_ERROR} may have happened or not. The next call opens
 * the file again, for reading only until a write finds that it can be written.
 */
public final class Database implements AutoCloseable {
    private static final String READ_ONLY = "its database cannot be written; is the disk full, or read-only?";

    private final Path file;
    private final Role role;
    private final boolean embedded;
    private final ReentrantLock writer = new ReentrantLock(true);
    private final ReentrantReadWriteLock visible = new ReentrantReadWriteLock();
    private final AtomicInteger backups = new AtomicInteger();
    private volatile OpenDatabase current;
    private boolean closed;

    private Database(Path file, Role role, OpenDatabase current) {
        this.file = file;
        this.role = role;
        this.embedded = current.h2() != null;
        this.current = current;
    }

    /** Opens or creates the database in a node's folder, and migrates it to this version. */
    public static Database open(Path nodeDirectory, Role role) {
        Path file = fileIn(nodeDirectory, role);
        H2Version.requireSupported();
        Postgres.requireNotUsedBy(file);
        return new Database(file, role, OpenDatabase.inFile(file, role));
    }

    /** The same on PostgreSQL. The node's folder gets only a note that says so. */
    public static Database open(Path nodeDirectory, Role role, HostConfig.DatabaseServer server) {
        Path file = fileIn(nodeDirectory, role);
        Database database = new Database(file, role, OpenDatabase.onServer(file, role, Postgres.pool(file, server)));
        Postgres.noteUsedBy(file, server);
        return database;
    }

    static Path fileIn(Path nodeDirectory, Role role) {
        return nodeDirectory.toAbsolutePath().resolve("db").resolve(role.wire());
    }

    public <T> T read(Function<EntityManager, T> work) {
        try {
            return readOnce(work);
        } catch (ShardproofException e) {
            // H2 also writes in the background, so it can fail under a read.
            if (e.code() != ErrorCode.IO_ERROR || !current.hasFailed()) {
                throw e;
            }
            reopenIf(OpenDatabase::hasFailed, OpenDatabase::forReading);
            return readOnce(work);
        }
    }

    private <T> T readOnce(Function<EntityManager, T> work) {
        visible.readLock().lock();
        try (EntityManager entities = begin()) {
            return embedded ? work.apply(entities) : Postgres.inSnapshot(entities, work);
        } catch (RuntimeException e) {
            throw explained("read", e);
        } finally {
            visible.readLock().unlock();
        }
    }

    /** Runs one transaction. An exception undoes all of it. */
    public <T> T write(Function<EntityManager, T> work) {
        ShardproofException.require(
                !isFull(), ErrorCode.IO_ERROR, "its disk is full: there is no room for its database to grow");
        ShardproofException.require(!current.isReadOnly() || takesWrites(), ErrorCode.IO_ERROR, READ_ONLY);
        reopenIf(
                now -> now.hasFailed() || now.isReadOnly() || (now.needsChunkIdReset() && backups.get() == 0),
                OpenDatabase::inFile);
        writer.lock();
        try (EntityManager entities = begin()) {
            ShardproofException.require(!current.isReadOnly(), ErrorCode.IO_ERROR, READ_ONLY);
            entities.getTransaction().begin();
            try {
                if (!embedded) {
                    Postgres.lockForWriting(entities);
                }
                T result = work.apply(entities);
                entities.flush();
                commit(entities);
                return result;
            } finally {
                if (!current.hasFailed() && entities.getTransaction().isActive()) {
                    entities.getTransaction().rollback();
                }
            }
        } catch (RuntimeException e) {
            throw explained("write", e);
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

    /** Whether it is a file of this server's own. */
    public boolean isEmbedded() {
        return embedded;
    }

    /** Whether the disk has no room even for a row. */
    public boolean isFull() {
        return embedded && DiskSpace.isExhausted(file);
    }

    /** Writes all rows as of one moment, while writes go on. {@link DumpLoader} reads them. */
    public void dumpTo(OutputStream out) throws IOException {
        backups.incrementAndGet();
        try {
            Dump.write(current.pool(), out);
        } catch (SQLException e) {
            throw H2File.isDamage(e)
                    ? OpenDatabase.damaged(file, role, e)
                    : new ShardproofException(
                            ErrorCode.IO_ERROR, "cannot read its database: " + OpenDatabase.reason(e), e);
        } finally {
            backups.decrementAndGet();
        }
    }

    @Override
    public void close() {
        writer.lock();
        try {
            closed = true;
            current.close();
        } finally {
            writer.unlock();
        }
    }

    /** Opening the file again holds up every read, so it is not tried on a disk that takes not even a byte. */
    private boolean takesWrites() {
        try {
            DurableFiles.write(file.resolveSibling("probe"), new byte[1]);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private EntityManager begin() {
        ShardproofException.require(!current.hasFailed(), ErrorCode.IO_ERROR, "its database is closed");
        return current.factory().createEntityManager();
    }

    /** Does nothing inside a read or a write, which still uses a connection of the old pool. */
    private void reopenIf(Predicate<OpenDatabase> needed, BiFunction<Path, Role, OpenDatabase> opening) {
        if (!needed.test(current) || visible.getReadHoldCount() > 0 || writer.isHeldByCurrentThread()) {
            return;
        }
        writer.lock();
        visible.writeLock().lock();
        try {
            if (!closed && needed.test(current)) {
                current.abandon();
                current.close();
                // An empty database in its place would pass for a node without a history.
                ShardproofException.require(
                        Files.exists(H2File.pathOf(file)),
                        ErrorCode.IO_ERROR,
                        "its database is gone; is the disk mounted?");
                current = opening.apply(file, role);
            }
        } finally {
            visible.writeLock().unlock();
            writer.unlock();
        }
    }

    private RuntimeException explained(String action, RuntimeException failure) {
        if (embedded && !(failure instanceof ShardproofException) && H2File.isDamage(failure)) {
            return OpenDatabase.damaged(file, role, failure);
        }
        return current.hasFailed() && !(failure instanceof ShardproofException)
                ? new ShardproofException(
                        ErrorCode.IO_ERROR,
                        "cannot " + action + " its database: " + OpenDatabase.reason(failure),
                        failure)
                : failure;
    }

    private void commit(EntityManager entities) {
        H2File h2 = current.h2();
        if (h2 == null) {
            // PostgreSQL's reads have their snapshots, so a long one need not hold up a round.
            entities.getTransaction().commit();
            return;
        }
        visible.writeLock().lock();
        try {
            entities.getTransaction().commit();
            sync(h2);
        } finally {
            visible.writeLock().unlock();
        }
    }

    private void sync(H2File h2) {
        try {
            h2.sync();
        } catch (SQLException e) {
            current.abandon();
            throw new PersistenceException("cannot sync the database", e);
        }
        // The pool may have opened the file afresh, and have synced it without the commit.
        ShardproofException.require(!current.hasFailed(), ErrorCode.IO_ERROR, "its database closed during a write");
    }
}
