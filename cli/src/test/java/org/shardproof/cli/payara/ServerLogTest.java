package org.shardproof.cli.payara;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.home.Home;

class ServerLogTest {
    private Home home;
    private ServerLog log;

    @BeforeEach
    void logAnEarlierRun(@TempDir Path directory) throws IOException {
        home = new Home(directory);
        Files.createDirectories(home.serverLog().getParent());
        Files.writeString(home.serverLog(), "[Payara] [SEVERE] [] [[\n  An old failure]]\n");
        log = new ServerLog(home);
    }

    @Test
    void blamesTheFirstErrorOfThisRun() throws IOException {
        Files.writeString(
                home.serverLog(),
                "[Payara] [INFO] [] [[\n  Starting]]\n[Payara] [SEVERE] [] [[\n  Network listener none referenced]]\n"
                        + "[Payara] [SEVERE] [] [[\n  Address already in use]]\n",
                StandardOpenOption.APPEND);

        assertThat(log.died())
                .hasMessage("the server stopped unexpectedly: Address already in use; see " + home.serverLog());
    }

    @Test
    void findsTheInnermostCause() throws IOException {
        assertThat(log.rootCause()).isEmpty();

        Files.writeString(
                home.serverLog(),
                "Caused by: jakarta.ejb.CreateException: no bean\nCaused by: java.io.IOException: disk full\n",
                StandardOpenOption.APPEND);

        assertThat(log.rootCause()).contains("disk full");
    }

    @Test
    void quotesTheJvmWhenNothingWasLogged() throws IOException {
        Files.writeString(home.consoleLog(), "WARNING: Using incubator modules\nError in VM\nToo small maximum heap\n");

        assertThat(log.died()).hasMessageEndingWith("Error in VM: Too small maximum heap; see " + home.consoleLog());
    }
}
