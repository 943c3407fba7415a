package org.shardproof.node.database;

import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Reads all of a node's tables as of one moment, from H2 or PostgreSQL, while writes go on. */
final class Tables {
    private static final String HISTORY = "flyway_schema_history";
    private static final int FETCHED_ROWS = 100;
    private static final Set<Integer> TYPES_WITH_TEXT =
            Set.of(Types.BIGINT, Types.INTEGER, Types.BOOLEAN, Types.BIT, Types.VARCHAR);

    private Tables() {}

    static boolean isH2(Connection connection) throws SQLException {
        return connection.getMetaData().getDatabaseProductName().equals("H2");
    }

    /** The last migration that has run. */
    static String version(DataSource source) throws SQLException {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT \"version\" FROM \"" + HISTORY
                        + "\" WHERE \"success\" AND \"version\" IS NOT NULL ORDER BY \"installed_rank\" DESC")) {
            return rows.next() ? rows.getString(1) : "0";
        }
    }

    static void scan(DataSource source, RowSink sink) throws SQLException, IOException {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            boolean h2 = isH2(connection);
            List<String> tables = inOrder(connection);
            if (h2) {
                // It would otherwise copy each table to a temporary file first.
                statement.execute("SET LAZY_QUERY_EXECUTION TRUE");
            }
            // Below this level, H2 takes each table's snapshot only when it comes to that table.
            connection.setTransactionIsolation(
                    h2 ? Connection.TRANSACTION_SERIALIZABLE : Connection.TRANSACTION_REPEATABLE_READ);
            connection.setAutoCommit(false);
            try {
                statement.setFetchSize(FETCHED_ROWS);
                for (String table : tables) {
                    scan(statement, table, sink);
                }
            } finally {
                connection.rollback();
                connection.setAutoCommit(true);
                connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
                if (h2) {
                    statement.execute("SET LAZY_QUERY_EXECUTION FALSE");
                }
            }
        }
    }

    private static void scan(Statement statement, String table, RowSink sink) throws SQLException, IOException {
        // By their keys, so that a load fills each page of an index once.
        try (ResultSet rows = statement.executeQuery("SELECT * FROM " + table + " ORDER BY 1")) {
            ResultSetMetaData layout = rows.getMetaData();
            List<String> columns = new ArrayList<>();
            for (int column = 1; column <= layout.getColumnCount(); column++) {
                if (!TYPES_WITH_TEXT.contains(layout.getColumnType(column))) {
                    throw new IllegalStateException(
                            table + " has a column of type " + layout.getColumnTypeName(column));
                }
                columns.add(layout.getColumnName(column).toLowerCase(Locale.ROOT));
            }
            sink.table(table.toLowerCase(Locale.ROOT), columns);
            while (rows.next()) {
                List<@Nullable String> values = new ArrayList<>();
                for (int column = 1; column <= columns.size(); column++) {
                    values.add(Objects.toString(rows.getObject(column), null));
                }
                sink.row(values);
            }
        }
    }

    private static List<String> inOrder(Connection connection) throws SQLException {
        Set<String> ordered = new LinkedHashSet<>();
        try (ResultSet tables =
                connection.getMetaData().getTables(null, connection.getSchema(), "%", new String[] {"TABLE"})) {
            for (String table : column(tables, "TABLE_NAME")) {
                addAfterItsParents(connection, table, ordered);
            }
        }
        ordered.remove(HISTORY);
        return List.copyOf(ordered);
    }

    private static void addAfterItsParents(Connection connection, String table, Set<String> ordered)
            throws SQLException {
        try (ResultSet keys = connection.getMetaData().getImportedKeys(null, connection.getSchema(), table)) {
            for (String parent : column(keys, "PKTABLE_NAME")) {
                addAfterItsParents(connection, parent, ordered);
            }
        }
        ordered.add(table);
    }

    private static List<String> column(ResultSet rows, String name) throws SQLException {
        List<String> values = new ArrayList<>();
        while (rows.next()) {
            values.add(rows.getString(name));
        }
        return values;
    }
}
