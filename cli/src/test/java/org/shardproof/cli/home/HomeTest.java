package org.shardproof.cli.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HomeTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({"'', /users/ann/.shardproof", "~/store, /users/ann/store", "/a b/../c d/, /c d"})
    void followsTheEnvironment(String variable, Path expected) {
        assertThat(Home.fromEnvironment(Map.of("HOME", "/users/ann", "SHARDPROOF_HOME", variable)))
                .isEqualTo(new Home(expected));
    }

    @Test
    void isCreatedPrivate() throws IOException {
        Home home = new Home(directory.resolve("new/my home"));

        home.requireUsableByServer();
        home.create();

        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(home.root())))
                .isEqualTo("rwx------");
    }

    @ParameterizedTest
    @ValueSource(strings = {";", ":", "\\", "$", "%", "[", "\n"})
    void refusesWhatTheServerWouldMisread(String character) {
        assertThatThrownBy(new Home(directory.resolve("a" + character + "b"))::requireUsableByServer)
                .hasMessageContainingAll("'" + character + "'", "SHARDPROOF_HOME");
    }
}
