package org.shardproof.system;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/** A PostgreSQL server on loopback, with the database that the manual has an operator create. */
final class TestPostgres implements AutoCloseable {
    private final EmbeddedPostgres server = EmbeddedPostgres.builder()
            .setServerConfig("listen_addresses", "127.0.0.1")
            .start();

    TestPostgres() throws IOException {
        try (Connection connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE shardproof LOCALE 'C' TEMPLATE template0");
        } catch (SQLException e) {
            server.close();
            throw new IOException(e);
        }
    }

    /** Lines for settings.properties. */
    String settings() {
        return "database.url=jdbc:postgresql://127.0.0.1:" + server.getPort() + "/shardproof\ndatabase.user=postgres\n";
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
