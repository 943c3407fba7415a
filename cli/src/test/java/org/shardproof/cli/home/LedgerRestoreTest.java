package org.shardproof.cli.home;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.CommandRun;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.reply.Replies;

/** What {@code ledger restore} does to a home. Loading the tables is the server's part. */
class LedgerRestoreTest {
    private static final NetworkSettings SETTINGS = new NetworkSettings(9600, 2, 1);
    private static final BackupId ID = new BackupId(1_800_000_000_000L, 77);

    @TempDir
    private Path directory;

    private Home old;
    private Home fresh;
    private Path file;

    @BeforeEach
    void backUp() throws IOException {
        old = new Home(directory.resolve("old"));
        fresh = new Home(directory.resolve("new"));
        HostFiles.write(old, SETTINGS, Pace.FAST, true);
        SETTINGS.write(old);
        Map<String, BackupArchive.Content> entries = new HashMap<>();
        for (String name :
                List.of("network.json", "operator.json", "nodes/ledger/wallet.json", "nodes/validator-1/wallet.json")) {
            entries.put(name, out -> Files.copy(old.root().resolve(name), out));
        }
        entries.put("nodes/ledger/restore.dump", out -> out.write("rows".getBytes(UTF_8)));
        file = old.ledgerFolder().backups().file(ID);
        BackupArchive.write(file, LedgerBackup.keyOf(old), ID, entries);
    }

    private static CommandRun run(Home home, Object... arguments) {
        return CommandRun.of(Map.of("SHARDPROOF_HOME", home.root().toString()), arguments);
    }

    @Test
    void thePhraseRestoresAFileOnANewMachine() throws IOException {
        Path phrase = Files.writeString(
                directory.resolve("phrase"), run(old, "ledger", "phrase").out());
        assertThat(run(fresh, "ledger", "restore", file).err()).contains("--phrase");

        assertThat(run(fresh, "ledger", "restore", file, "--phrase", phrase).out())
                .contains(ID.describe());

        assertThat(fresh.ledgerFolder().dump()).hasContent("rows");
        assertThat(fresh.nodeWallet("validator-1")).hasSameBinaryContentAs(old.nodeWallet("validator-1"));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(fresh.operatorWallet())))
                .isEqualTo("rw-------");
    }

    @Test
    void whatTheHomeStillHasStays() throws IOException {
        NetworkSettings grown = new NetworkSettings(9600, 3, 1);
        grown.write(old);

        assertThat(run(old, "ledger", "restore").status()).isZero();

        assertThat(old.ledgerFolder().dump()).hasContent("rows");
        assertThat(NetworkSettings.read(old)).contains(grown);
    }

    @Test
    void anotherLedgersHomeIsLeftAlone() throws IOException {
        Path folder = directory.resolve("folder");
        LedgerBackup.write(old, folder, () -> new Replies.Backup(ID.round(), file.toString()));
        HostFiles.write(fresh, SETTINGS, Pace.FAST, true);

        assertThat(run(fresh, "ledger", "restore", folder).err()).contains("another key than the backup's");
        assertThat(run(fresh, "ledger", "restore", directory).err())
                .contains("is not a folder that 'ledger backup' has written");
        assertThat(fresh.ledgerFolder().dump()).doesNotExist();
    }

    @Test
    void aLedgerThatHasLostItsFolderGetsANewKeyOnlyWhenAsked() throws IOException {
        String key = WalletFile.read(old.nodeWallet("ledger")).publicKey().hex();
        DurableFiles.deleteTree(old.node("ledger"));
        assertThatThrownBy(() -> HostFiles.requireIntact(old)).hasMessageContaining("ledger restore");
        assertThat(run(old, "ledger", "restore").err()).contains("has no backup", "--empty");

        assertThat(run(old, "ledger", "restore", "--empty").out()).contains("ledger adopt " + key);

        HostFiles.requireIntact(old);
        assertThat(old.ledgerFolder().emptyStartRequest()).exists();
    }
}
