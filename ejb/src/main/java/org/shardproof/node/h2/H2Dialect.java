package org.shardproof.node.h2;

import java.io.IOException;
import java.io.Writer;
import org.eclipse.persistence.platform.database.H2Platform;

/** EclipseLink's H2 support writes values into the SQL text of some queries, and booleans as numbers, which H2 2 refuses. */
public final class H2Dialect extends H2Platform {
    private static final long serialVersionUID = 1;

    @Override
    public boolean isDynamicSQLRequiredForFunctions() {
        return false;
    }

    @Override
    protected void appendBoolean(Boolean value, Writer sql) throws IOException {
        sql.write(value.toString());
    }
}
