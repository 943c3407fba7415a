package org.shardproof.node.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.h2.H2File;

class DumpTest {
    private static final String TEXT = "Z\u00fcs \ud83d\ude00 '\"\\\n";

    @TempDir
    private Path directory;

    @AutoClose
    private HikariDataSource source;

    private Path dump;

    @BeforeEach
    void makeTheFirstVersion() throws SQLException {
        source = H2File.open(directory.resolve("old/ledger")).pool();
        OpenDatabase.migrations(source, Role.LEDGER).target("1").load().migrate();
        execute("INSERT INTO chain_round VALUES (1, '" + TEXT.replace("'", "''") + "')");
        dump = directory.resolve("dump");
    }

    private void execute(String sql) throws SQLException {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    private void write() throws SQLException, IOException {
        try (OutputStream out = Files.newOutputStream(dump)) {
            Dump.write(source, out);
        }
    }

    @Test
    void aDumpOfAnEarlierVersionLoadsAndIsMigrated() throws SQLException, IOException {
        write();

        DumpLoader.intoFile(dump, directory.resolve("new/db"));

        try (Database database = Database.open(directory.resolve("new"), Role.LEDGER)) {
            assertThat(database.<Object>read(entities -> entities.createNativeQuery(
                                    "SELECT header_json FROM chain_round WHERE NOT EXISTS (SELECT * FROM backup_status)")
                            .getSingleResult()))
                    .isEqualTo(TEXT);
        }
    }

    @Test
    void aScanSeesNothingThatIsCommittedWhileItRuns() throws SQLException, IOException {
        List<String> seen = new ArrayList<>();

        Tables.scan(source, new RowSink() {
            private int tables;

            @Override
            public void table(String name, List<String> columns) throws SQLException {
                execute("INSERT INTO chain_round VALUES (" + (++tables + 1) + ", 'later')");
                execute("INSERT INTO read_marker VALUES ('" + name + "', 'later')");
            }

            @Override
            public void row(List<String> values) {
                seen.add(values.get(1));
            }
        });

        assertThat(seen).containsExactly(TEXT);
    }

    @Test
    void oneThatIsCutShortOrFromANewerVersionIsRefused() throws SQLException, IOException {
        write();
        Files.write(dump, Arrays.copyOf(Files.readAllBytes(dump), (int) Files.size(dump) - 3));
        assertThatThrownBy(() -> DumpLoader.intoFile(dump, directory.resolve("cut")))
                .hasMessageContaining("cut short");

        execute("UPDATE \"flyway_schema_history\" SET \"version\" = '999' WHERE \"version\" = '1'");
        write();
        assertThatThrownBy(() -> DumpLoader.intoFile(dump, directory.resolve("newer")))
                .hasMessageContaining("version 999, which a newer program made");
    }
}
