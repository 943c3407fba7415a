package org.shardproof.node.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.config.HostConfig;
import org.shardproof.testing.SelfSigned;
import org.shardproof.testing.TestPostgres;

/** Connecting to a real PostgreSQL that speaks TLS. */
class PostgresTest {
    private static TestPostgres postgres;
    private static SelfSigned certificate;
    private static String url;

    @TempDir
    private Path directory;

    @BeforeAll
    static void start() throws Exception {
        assumeTrue(TestPostgres.isExpected(), TestPostgres.NEEDED);
        certificate = SelfSigned.create();
        postgres = new TestPostgres(certificate);
        url = postgres.create("ledger");
    }

    @AfterAll
    static void stop() throws IOException {
        if (postgres != null) {
            postgres.close();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"?sslmode=verify-full", "?connectTimeout=9&sslmode=verify-ca", "?ssl=true"})
    void itsCertificateIsCheckedAgainstTheHomesAuthorities(String query) throws Exception {
        Files.writeString(directory.resolve("trusted.pem"), certificate.certificatePem());

        assertThat(isEncrypted(url + query)).isTrue();
    }

    @Test
    void withoutThoseItNeedsAnAuthorityOfTheJdkOrItsOwnFile() throws Exception {
        assertThatThrownBy(() -> isEncrypted(url + "?sslmode=verify-full&password=hidden"))
                .hasMessageContainingAll("unknown authority", "trusted.pem")
                .hasMessageNotContaining("hidden");

        Path own = Files.writeString(directory.resolve("own.pem"), certificate.certificatePem());
        assertThat(isEncrypted(url + "?sslmode=verify-full&password=" + postgres.password() + "&sslrootcert=" + own))
                .isTrue();
    }

    @Test
    void theJvmsDefaultStoreIsRefused() {
        assertThatThrownBy(() -> isEncrypted(url + "?ssl=true&sslfactory=org.postgresql.ssl.DefaultJavaSSLFactory"))
                .hasMessageContaining("replace sslfactory with sslmode=verify-full");
    }

    @ParameterizedTest
    @ValueSource(strings = {"SQL_ASCII", "LATIN1"})
    void anotherEncodingIsRefusedByName(String encoding) throws IOException {
        String other = postgres.create(encoding, encoding);

        assertThatThrownBy(() -> isEncrypted(other))
                .hasMessageContainingAll("has the encoding " + encoding, "ENCODING 'UTF8'");
    }

    private boolean isEncrypted(String address) throws SQLException {
        HostConfig.DatabaseServer server = new HostConfig.DatabaseServer(
                address, TestPostgres.USER, postgres.password(), directory.resolve("trusted.pem"));
        try (HikariDataSource pool = Postgres.pool(directory.resolve("db/ledger"), server);
                Connection connection = pool.getConnection();
                ResultSet row = connection
                        .createStatement()
                        .executeQuery("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()")) {
            return row.next() && row.getBoolean(1);
        }
    }
}
