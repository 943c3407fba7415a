package org.shardproof.node.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.Refusals;

class DatabaseTest {
    private static final String INSERT = "insert into book_entry values ('w', '{}')";

    @TempDir
    private Path directory;

    private static long entries(Database database) {
        return database.read(entities -> entities.createQuery("select count(a) from BookEntity a", Long.class)
                .getSingleResult());
    }

    @Test
    void aCommitIsInTheFileWhenItReturnsAndAFailureIsUndone() throws IOException {
        Path copy = Files.createDirectories(directory.resolve("copy/db")).resolve("ledger.mv.db");
        try (Database database = Database.open(directory, Role.LEDGER)) {
            assertThatThrownBy(() -> database.update(entities -> {
                        entities.createNativeQuery(INSERT).executeUpdate();
                        throw new IllegalStateException("halfway");
                    }))
                    .hasMessage("halfway");
            assertThat(entries(database)).isZero();

            database.update(entities -> entities.createNativeQuery(INSERT).executeUpdate());
            Files.copy(directory.resolve("db/ledger.mv.db"), copy);
        }

        try (Database asAKillWouldLeaveIt = Database.open(directory.resolve("copy"), Role.LEDGER)) {
            assertThat(entries(asAKillWouldLeaveIt)).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"LEDGER", "BLOBBER"})
    void aDatabaseFromANewerVersionIsRefused(Role role) {
        try (Database database = Database.open(directory, role)) {
            database.update(entities -> entities.createNativeQuery(
                            "insert into \"flyway_schema_history\" values (999, '999', 'later', 'SQL', 'V999__later.sql', 1, '', now(), 1, true)")
                    .executeUpdate());
        }

        Refusals.assertRefused(ErrorCode.UNSUPPORTED_FORMAT, () -> Database.open(directory, role));
    }
}
