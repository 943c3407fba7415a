package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.books.Bookkeeper;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** What a later version has written is refused by name, and left as it is. */
class NewerFormatTest {
    @TempDir
    private Path directory;

    @Test
    void booksAShardAndADiskLabel() throws IOException, SQLException {
        try (SteppedBlobber net = new SteppedBlobber(directory)) {
            RecordingOwner owner = new RecordingOwner(net);
            owner.put("/a");
            byte[] shard = Files.readAllBytes(owner.shard("/a"));
            shard[shard.length - 1] = 3;
            Files.write(owner.shard("/a"), shard);
            assertThatThrownBy(() -> owner.sample("/a")).hasMessageContaining("is in format 3");

            Path label =
                    Files.writeString(directory.resolve("blobber/data/disk.json"), "{\"format\":3,\"disk_id\":[]}");
            net.reopen(Map.of());
            assertThatThrownBy(net.blobber::checkServing).hasMessageContaining("disk.json is in format 3");
            assertRefused(ErrorCode.INVALID_OPERATION, net.blobber::replaceDisk);
            assertThat(label).content().contains("[]");

            try (Connection connection =
                    DriverManager.getConnection("jdbc:h2:ordered:retry:" + directory.resolve("ledger/db/ledger"))) {
                connection
                        .createStatement()
                        .execute(
                                "update book_entry set entry_json = replace(entry_json, '\"format\":1', '\"format\":2')");
            }
            assertThatThrownBy(net::reopenLedger).hasMessageContaining("books are in format 2");
        }
    }

    @Test
    void booksInALogThatIsReplayed() {
        Wallet ledger = Wallet.generate(new Random(1));
        Input rules = new Input.SetRules(Books.FORMAT + 1, "", false, 0, 0, 0, 0);
        Bookkeeper bookkeeper = new Bookkeeper(new Books(key -> Optional.empty(), 1, 0), ledger.id());

        assertRefused(
                ErrorCode.UNSUPPORTED_FORMAT,
                () -> bookkeeper.post(Transaction.call(ledger, ledger.id(), 1, 0, rules), rules));
    }

    @Test
    void settings() throws IOException {
        Files.writeString(directory.resolve(HostConfig.OVERRIDES), "format=2\nunheard.of=1\n");
        assertThatThrownBy(() -> HostConfig.checkOverrides(directory))
                .hasMessageContaining("settings.properties is in format 2");
    }
}
