package org.shardproof.batch;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.naming.InitialContext;
import javax.naming.NamingException;
import javax.sql.DataSource;
import org.shardproof.core.io.DurableFiles;

/** The H2 database in which Payara keeps jobs and their checkpoints. To lose it costs only those. */
final class BatchDatabase {
    interface Connections {
        Connection open() throws SQLException;
    }

    static final Duration HISTORY = Duration.ofDays(30);
    static final int HISTORY_JOBS = 1000;

    private static final Logger LOG = Logger.getLogger(BatchDatabase.class.getName());
    private static final String PREFIX = "shardproof-batch-";
    private static final String JOBS = "JOBINSTANCEDATA";
    private static final String TABLES =
            "select table_name from information_schema.tables where table_schema = 'PUBLIC'";

    /** A job that was killed has no end, and one that runs may be days old. */
    private static final String OLD_JOBS = """
            select jobinstanceid from (
                select j.jobinstanceid, max(e.updatetime) updated, count(e.endtime) = count(e.jobexecid) ended,
                    row_number() over (order by max(e.updatetime) desc, j.jobinstanceid desc) place
                from jobinstancedata j join executioninstancedata e on e.jobinstanceid = j.jobinstanceid
                where j.name in ('rebuild-slot', 'scrub-blobber') group by j.jobinstanceid)
            where updated < ? or (ended and place > ?) limit 500""";

    /** The rows of status go with their steps and jobs. */
    private static final List<String> DELETIONS = List.of(
            "delete from checkpointdata where id like ? || ',%'",
            "delete from stepexecutioninstancedata where jobexecid in"
                    + " (select jobexecid from executioninstancedata where jobinstanceid = ?)",
            "delete from executioninstancedata where jobinstanceid = ?",
            "delete from jobinstancedata where jobinstanceid = ?");

    private final Connections connections;
    private final Path file;
    private List<String> tables = List.of();
    private List<String> schema = List.of();

    BatchDatabase(Connections connections, Path file) {
        this.connections = connections;
        this.file = file;
    }

    @SuppressWarnings("BanJNDI") // The name is a constant, and that of a pool in this server.
    static BatchDatabase ofPayara() {
        return new BatchDatabase(
                () -> {
                    try {
                        return InitialContext.<DataSource>doLookup("jdbc/__TimerPool")
                                .getConnection();
                    } catch (NamingException e) {
                        throw new SQLException(e);
                    }
                },
                Path.of(System.getProperty("com.sun.aas.instanceRoot"), "lib", "databases", "ejbtimer.mv.db"));
    }

    /** Payara makes its tables only once in the life of a server, so it takes this to make them again. */
    void noteSchema() throws SQLException {
        try (Connection connection = connections.open()) {
            tables = column(connection, TABLES);
            schema = column(connection, "script nodata nopasswords nosettings schema public").stream()
                    .filter(statement -> !statement.startsWith("CREATE USER"))
                    .toList();
        }
    }

    /** Reads every row. Before the schema is noted, that is of whatever tables there are. */
    void check() throws SQLException {
        try (Connection connection = connections.open();
                Statement statement = connection.createStatement()) {
            for (String table : tables.isEmpty() ? column(connection, TABLES) : tables) {
                statement.execute("select * from " + statement.enquoteIdentifier(table, true));
            }
        }
    }

    /** Keeps the broken file beside the new one, until the next breaks. */
    void recreate(Instant now) throws SQLException, IOException {
        try (Connection connection = connections.open();
                Statement statement = connection.createStatement()) {
            statement.execute("shutdown immediately");
        } catch (SQLException e) {
            LOG.log(Level.FINE, "the database is not open", e);
        }
        linkToNewFile();
        try (Connection connection = connections.open();
                Statement statement = connection.createStatement()) {
            for (String definition : schema) {
                statement.execute(definition);
            }
            // Jobs from before may still run under their ids, so new ones begin far above those.
            for (String identity : column(
                    connection,
                    "select table_name || ' alter column ' || column_name from information_schema.columns"
                            + " where table_schema = 'PUBLIC' and is_identity = 'YES'")) {
                statement.execute("alter table " + identity + " restart with " + now.getEpochSecond());
            }
        }
    }

    /** Forgets some of the jobs that are beyond {@link #HISTORY} or {@link #HISTORY_JOBS}, unless Batch is kept elsewhere. */
    void purge(Instant now) throws SQLException {
        if (!tables.contains(JOBS)) {
            return;
        }
        try (Connection connection = connections.open();
                PreparedStatement query = connection.prepareStatement(OLD_JOBS)) {
            query.setTimestamp(1, Timestamp.from(now.minus(HISTORY)));
            query.setInt(2, HISTORY_JOBS);
            List<String> old = column(query);
            connection.setAutoCommit(false);
            try {
                for (String deletion : DELETIONS) {
                    delete(connection, deletion, old);
                }
                connection.commit();
            } finally {
                connection.rollback();
                connection.setAutoCommit(true);
            }
        }
    }

    /**
     * H2 knows a database by its real path, and forgets that path whenever a connection to a closed one is touched. Such
     * connections linger in the pool, so the new file has a name of its own, and the one in the pool's URL links to it.
     */
    private void linkToNewFile() throws IOException {
        if (Files.exists(file)) {
            Files.move(
                    file.toRealPath(),
                    file.resolveSibling(file.getFileName() + ".broken"),
                    StandardCopyOption.REPLACE_EXISTING);
        }
        Path directory = DurableFiles.parentOf(file);
        try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(directory, PREFIX + "*")) {
            for (Path leftover : leftovers) {
                Files.delete(leftover);
            }
        }
        Path fresh = Files.createTempFile(directory, PREFIX, ".mv.db");
        Path link = Files.createSymbolicLink(fresh.resolveSibling(fresh.getFileName() + ".link"), fresh.getFileName());
        Files.move(link, file, StandardCopyOption.ATOMIC_MOVE);
    }

    private static void delete(Connection connection, String deletion, List<String> jobs) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(deletion)) {
            for (String job : jobs) {
                statement.setString(1, job);
                statement.executeUpdate();
            }
        }
    }

    private static List<String> column(Connection connection, String query) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(query)) {
            return column(statement);
        }
    }

    private static List<String> column(PreparedStatement query) throws SQLException {
        List<String> values = new ArrayList<>();
        try (ResultSet rows = query.executeQuery()) {
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        }
        return values;
    }
}
