package org.shardproof.node.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariDataSource;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FlushModeType;
import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.function.Function;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.io.DurableFiles;

/** Connects a node to PostgreSQL. A wrong setting must never start it on an empty database, as if it had no history. */
final class Postgres {
    private Postgres() {}

    static void requireNotUsedBy(Path file) {
        ShardproofException.require(
                !Files.exists(note(file)),
                ErrorCode.INVALID_PARAMETERS,
                "database.url is not set, but " + note(file) + " says that this node's tables are in PostgreSQL");
    }

    static void noteUsedBy(Path file, HostConfig.DatabaseServer server) {
        try {
            DurableFiles.write(note(file), (server + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            throw ShardproofException.io("write " + note(file), e);
        }
    }

    static HikariDataSource pool(Path file, HostConfig.DatabaseServer server) {
        ShardproofException.require(
                !Files.exists(Path.of(file + ".mv.db")),
                ErrorCode.INVALID_PARAMETERS,
                "database.url is set, but this node's tables are in " + file
                        + ".mv.db; move them with 'shardproof ledger migrate'");
        return connect(file, server, Files.exists(note(file)));
    }

    static HikariDataSource connect(Path file, HostConfig.DatabaseServer server, boolean hasHistory) {
        Optional<Path> authorities = PostgresTrust.rootCertificates(server, Path.of(file + ".authorities.pem"));
        HikariDataSource pool = new HikariDataSource();
        authorities.ifPresent(roots -> pool.addDataSourceProperty("sslrootcert", roots.toString()));
        pool.setJdbcUrl(server.url());
        pool.setUsername(server.user().isEmpty() ? null : server.user());
        pool.setPassword(server.password());
        pool.setDriverClassName("org.postgresql.Driver");
        pool.setMinimumIdle(1);
        pool.setMaximumPoolSize(16);
        pool.setConnectionTimeout(10_000);
        // A database that vanishes without a word must not hold a thread for ever.
        pool.addDataSourceProperty("socketTimeout", "300");
        // Whatever the server's defaults, a commit must be on disk when it returns, and a writer must see the one
        // before it.
        // A server that freezes or is cut off in a write would otherwise keep the write lock from the others.
        pool.setConnectionInitSql("SET synchronous_commit = on; SET default_transaction_isolation = 'read committed';"
                + " SET idle_in_transaction_session_timeout = '60s'");
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet row =
                        statement.executeQuery("SELECT 'B' < 'a', to_regclass('flyway_schema_history') IS NOT NULL,"
                                + " current_setting('server_encoding')")) {
            String advice = "; create it with ENCODING 'UTF8' LOCALE 'C' TEMPLATE template0";
            row.next();
            ShardproofException.require(
                    row.getString(3).equals("UTF8"),
                    ErrorCode.INVALID_PARAMETERS,
                    server + " has the encoding " + row.getString(3) + advice);
            ShardproofException.require(
                    row.getBoolean(1),
                    ErrorCode.INVALID_PARAMETERS,
                    server + " does not sort text by its bytes" + advice);
            ShardproofException.require(
                    row.getBoolean(2) || !hasHistory,
                    ErrorCode.INVALID_PARAMETERS,
                    server + " is empty, but this node has a history; see " + note(file)
                            + " for where that was, or run 'shardproof ledger restore'");
            return pool;
        } catch (SQLException | RuntimeException e) {
            pool.close();
            throw e instanceof ShardproofException known
                    ? known
                    : new ShardproofException(ErrorCode.UNAVAILABLE, "cannot use " + server + ": " + reason(e, server));
        }
    }

    /** The driver and the pool quote the whole address, whose parameters may hold passwords. */
    private static String reason(Exception failure, HostConfig.DatabaseServer server) {
        String message = String.valueOf(failure.getMessage());
        return message.contains("PKIX path building")
                ? "its certificate is from an unknown authority; put that authority's in " + server.trusted()
                        + ", or name it with sslrootcert"
                : message.replaceAll("(jdbc:postgresql:[^?\\s]*)\\?\\S*", "$1");
    }

    /** Until its transaction ends, no other server writes. */
    static void lockForWriting(EntityManager entities) {
        execute(entities, "SELECT pg_advisory_xact_lock(1)");
    }

    /** Reads as of one moment, whatever other servers commit meanwhile. */
    static <T> T inSnapshot(EntityManager entities, Function<EntityManager, T> work) {
        entities.setFlushMode(FlushModeType.COMMIT);
        entities.getTransaction().begin();
        try {
            execute(entities, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
            return work.apply(entities);
        } finally {
            if (entities.getTransaction().isActive()) {
                entities.getTransaction().rollback();
            }
        }
    }

    /** Unwrapping ties all of the transaction's queries to this connection. */
    private static void execute(EntityManager entities, String sql) {
        try (Statement statement = entities.unwrap(Connection.class).createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new PersistenceException("the database does not answer", e);
        }
    }

    private static Path note(Path file) {
        return Path.of(file + ".postgresql");
    }
}
