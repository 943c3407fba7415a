package org.shardproof.node.h2;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Parallel;
import org.shardproof.node.FailingFiles;

class H2FileTest {
    @AfterEach
    void restoreFiles() {
        FailingFiles.remove();
    }

    /** H2's own sync finds nothing left to write then, and returns while the bytes are still on their way. */
    @Test
    void aCommitThatTheBackgroundWriterHasTakenIsWaitedFor(@TempDir Path directory) throws SQLException {
        List<String> events = new CopyOnWriteArrayList<>();
        FailingFiles.install();
        H2File file = H2File.open(directory.resolve("db/rows"));
        try (HikariDataSource pool = file.pool();
                Connection connection = pool.getConnection()) {
            connection.createStatement().execute("create table item (id int)");
            file.sync();
            FailingFiles.watch(() -> {
                Parallel.pause(Duration.ofMillis(100));
                events.add("write");
            });
            connection.createStatement().execute("insert into item values (1)");
            H2File.storeOf(connection).tryCommit();
            file.awaitWritten();
            assertThat(events).contains("write");
        }
    }
}
