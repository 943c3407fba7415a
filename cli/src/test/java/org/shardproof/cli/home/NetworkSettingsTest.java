package org.shardproof.cli.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.io.Json;

class NetworkSettingsTest {
    private static final NetworkSettings SETTINGS = new NetworkSettings(9600, 6, 3);

    private Home home;

    @BeforeEach
    void createHome(@TempDir Path directory) {
        home = new Home(directory);
    }

    @Test
    void areAbsentUntilWritten() throws IOException {
        assertThat(NetworkSettings.read(home)).isEmpty();

        SETTINGS.write(home);

        assertThat(NetworkSettings.read(home)).contains(SETTINGS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void areReadAsAnEditorSavesThem(String charset) throws IOException {
        String text = "\uFEFF{\"format\": 1,\r\n\"port\": 9600, \"blobbers\": 6, \"validators\": 3}\r\n";
        Files.writeString(home.settingsFile(), text, Charset.forName(charset));

        assertThat(NetworkSettings.read(home)).contains(SETTINGS);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"format": 2, "port": {"http": 9600}}        | has format 2
            {"port": 9600}                               | format is missing
            {"format": 1, "port": 9600, "validators": 1} | number of blobbers
            {"format": 1,                                | invalid JSON
            """)
    void aFileThatCannotBeUsedIsNamed(String text, String message) throws IOException {
        Files.writeString(home.settingsFile(), text);

        assertThatThrownBy(() -> NetworkSettings.read(home))
                .hasMessageContainingAll(home.settingsFile().toString(), message);
    }

    @Test
    void keepTheirFieldNamesInTheRecordOfALaunch() {
        String stored = """
                {"port": 9600, "blobbers": 6, "validators": 3, "reach": {"url": "", "listen": "::1", "name": ""}}""";

        assertThat(Json.parse(stored, NetworkSettings.class))
                .isEqualTo(new NetworkSettings(9600, 6, 3, new ServerAddress("", "::1", "")));
    }

    @Test
    void omittedOptionsKeepTheirValues() {
        assertThat(SETTINGS.with(new UpOptions(null, 7, null, true, null))).isEqualTo(new NetworkSettings(9600, 7, 3));
    }
}
