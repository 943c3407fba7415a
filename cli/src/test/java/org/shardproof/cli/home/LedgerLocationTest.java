package org.shardproof.cli.home;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LedgerLocationTest {
    @Test
    void aNewerFormatIsNamedWhateverItsShape(@TempDir Path directory) throws IOException {
        Home home = new Home(directory);
        Files.writeString(home.ledgerLocationFile(), "{\"format\": 2, \"url\": {}}");

        assertThatThrownBy(() -> LedgerLocation.read(home)).hasMessageContaining("ledger.json has format 2");
    }
}
