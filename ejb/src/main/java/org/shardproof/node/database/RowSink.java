package org.shardproof.node.database;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes all rows of a database, table by table. Values are text, whatever their column's type. */
interface RowSink {
    /** A table comes after those that it refers to. */
    void table(String name, List<String> columns) throws IOException, SQLException;

    void row(List<@Nullable String> values) throws IOException, SQLException;
}
