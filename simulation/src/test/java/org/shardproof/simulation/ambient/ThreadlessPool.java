package org.shardproof.simulation.ambient;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;

/** Stands in for HikariCP, which opens and closes connections on threads of its own. */
public final class ThreadlessPool extends HikariDataSource {
    private final class Pooled extends JdbcConnection {
        Pooled() throws SQLException {
            super(url, new java.util.Properties(), "", "", false);
        }

        @Override
        public synchronized void commit() throws SQLException {
            Databases.committed();
            super.commit();
        }

        @Override
        public synchronized void close() throws SQLException {
            if (closed) {
                super.close();
            } else if (!idle.contains(this)) {
                // Flyway closes a connection twice, and two borrowers must never share one.
                if (!getAutoCommit()) {
                    rollback();
                    setAutoCommit(true);
                }
                idle.push(this);
            }
        }
    }

    private final Deque<Pooled> idle = new ArrayDeque<>();
    private final String url;
    private final org.h2.engine.Database engine;
    private boolean closed;

    public ThreadlessPool(HikariConfig config) {
        // H2's log would be a file of stack traces, whose length differs from run to run.
        url = config.getJdbcUrl().replace("QUERY_CACHE_SIZE=64", "QUERY_CACHE_SIZE=256") + ";TRACE_LEVEL_FILE=0";
        try {
            idle.push(new Pooled());
        } catch (SQLException e) {
            throw new HikariPool.PoolInitializationException(e);
        }
        engine = ((SessionLocal) idle.element().getSession()).getDatabase();
        Databases.opened(this);
    }

    @Override
    public Connection getConnection() throws SQLException {
        World.current().scheduler().requireAlive();
        if (closed) {
            throw new SQLException("the pool is closed");
        }
        return idle.isEmpty() ? new Pooled() : idle.pop();
    }

    /** Like HikariCP, it reports no connection that fails to close. */
    @Override
    public void close() {
        closed = true;
        while (!idle.isEmpty()) {
            org.h2.util.JdbcUtils.closeSilently(idle.pop());
        }
    }

    /** H2 keeps its open databases in a static map, which a real crash would take along. */
    void forget() {
        engine.shutdownImmediately();
    }
}
