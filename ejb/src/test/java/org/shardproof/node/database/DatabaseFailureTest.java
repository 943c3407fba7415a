package org.shardproof.node.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.FailingFiles;

/** A database on a disk that fails, and then works again. */
class DatabaseFailureTest {
    @TempDir
    private Path directory;

    private Database database;

    @BeforeEach
    void open() {
        FailingFiles.install();
        database = Database.open(directory, Role.LEDGER);
        add("before");
    }

    @AfterEach
    void close() {
        FailingFiles.remove();
        database.close();
    }

    private void add(String id) {
        database.update(entities -> entities.createNativeQuery("insert into book_entry values (?1, '{}')")
                .setParameter(1, id)
                .executeUpdate());
    }

    private List<String> ids() {
        return database.read(entities -> entities.createQuery("select b.id from BookEntity b", String.class)
                .getResultList());
    }

    private Connection underneath() throws SQLException {
        return DriverManager.getConnection("jdbc:h2:ordered:retry:" + directory.resolve("db/ledger"));
    }

    @ParameterizedTest
    @EnumSource(names = {"WRITES", "SYNCS"})
    void writesAreRefusedWithTheCauseAndReadsGoOn(FailingFiles.Fault fault) {
        FailingFiles.fail(fault);
        assertThatThrownBy(() -> add("refused"))
                .hasMessageMatching("cannot write its database: (No space left on device|Input/output error)");
        for (int tick = 0; tick < 2; tick++) {
            assertThat(ids()).contains("before");
            String id = "tick " + tick;
            assertRefused(ErrorCode.IO_ERROR, () -> add(id));
        }

        FailingFiles.fail(FailingFiles.Fault.NONE);
        add("after");
        database.close();
        database = Database.open(directory, Role.LEDGER);
        assertThat(ids()).contains("before", "after");
    }

    @Test
    void aDatabaseThatIsClosedUnderneathOpensAgain() throws SQLException {
        try (Connection connection = underneath()) {
            connection.createStatement().execute("SHUTDOWN IMMEDIATELY");
        }
        assertThat(ids()).containsExactly("before");
        add("after");
        assertThat(ids()).containsExactlyInAnyOrder("before", "after");
    }

    @Test
    void aDatabaseThatHasGoneIsNotMadeAnew() throws SQLException, IOException {
        try (Connection connection = underneath()) {
            connection.createStatement().execute("SHUTDOWN IMMEDIATELY");
        }
        Files.move(directory.resolve("db"), directory.resolve("unmounted"));
        assertThatThrownBy(this::ids).hasMessageContaining("is the disk mounted?");

        Files.move(directory.resolve("unmounted"), directory.resolve("db"));
        assertThat(ids()).containsExactly("before");
    }
}
