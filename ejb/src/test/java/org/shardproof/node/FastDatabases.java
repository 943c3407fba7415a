package org.shardproof.node;

import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.h2.store.fs.FilePath;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Applies to every test of this module: databases are neither synced nor compacted, and opening one logs nothing. */
public final class FastDatabases implements BeforeAllCallback {
    /** Held here, because a logger that is garbage collected forgets its level. */
    private static final List<Logger> LIBRARIES =
            List.of(Logger.getLogger("org.flywaydb"), Logger.getLogger("com.zaxxer.hikari"));

    @Override
    public void beforeAll(ExtensionContext context) {
        FilePath.register(new UnsyncedFiles());
        // H2 would spend 200 ms of processor time on compacting each database that is closed.
        System.setProperty("h2.maxCompactTime", "0");
        LIBRARIES.forEach(logger -> logger.setLevel(Level.WARNING));
    }
}
