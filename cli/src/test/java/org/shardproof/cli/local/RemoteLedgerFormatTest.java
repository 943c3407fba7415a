package org.shardproof.cli.local;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemoteLedgerFormatTest {
    @Test
    void aNewerFormatIsNamedWhateverItsShape(@TempDir Path directory) throws IOException {
        Home home = new Home(directory);
        Files.writeString(home.remoteLedger(), "{\"format\": 2, \"url\": {}}");

        assertThatThrownBy(() -> RemoteLedger.read(home)).hasMessageContaining("ledger.json has format 2");
    }
}
