package org.shardproof.node.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Inserts rows in batches, on a connection that does not commit by itself. */
final class RowInserter implements RowSink, AutoCloseable {
    private static final int BATCH_ROWS = 2000;
    private static final int BATCH_CHARS = 4 << 20;

    interface AfterBatch {
        void run() throws SQLException;
    }

    private final Connection connection;
    private final AfterBatch afterBatch;
    private @Nullable PreparedStatement insert;
    private int[] types = {};
    private int rows;
    private long chars;

    RowInserter(Connection connection, AfterBatch afterBatch) {
        this.connection = connection;
        this.afterBatch = afterBatch;
    }

    @Override
    public void table(String name, List<String> columns) throws SQLException {
        flush();
        close();
        String names = String.join(", ", columns);
        try (Statement statement = connection.createStatement();
                ResultSet none = statement.executeQuery("SELECT " + names + " FROM " + name + " WHERE 1 = 0")) {
            types = new int[columns.size()];
            for (int at = 0; at < types.length; at++) {
                types[at] = none.getMetaData().getColumnType(at + 1);
            }
        }
        insert = connection.prepareStatement("INSERT INTO " + name + " (" + names + ") VALUES ("
                + String.join(", ", Collections.nCopies(columns.size(), "?")) + ")");
    }

    @Override
    public void row(List<@Nullable String> values) throws SQLException {
        PreparedStatement statement = Objects.requireNonNull(insert);
        for (int at = 0; at < types.length; at++) {
            String value = values.get(at);
            statement.setObject(at + 1, value, types[at]);
            chars += value == null ? 0 : value.length();
        }
        statement.addBatch();
        if (++rows == BATCH_ROWS || chars >= BATCH_CHARS) {
            flush();
        }
    }

    void flush() throws SQLException {
        if (insert != null && rows > 0) {
            insert.executeBatch();
            afterBatch.run();
        }
        rows = 0;
        chars = 0;
    }

    @Override
    public void close() throws SQLException {
        if (insert != null) {
            insert.close();
        }
    }
}
