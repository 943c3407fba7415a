package org.shardproof.cli.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.crypto.WalletFile;

class HostFilesTest {
    private static final NetworkSettings SETTINGS = new NetworkSettings(9600, 2, 1);

    private Home home;

    @BeforeEach
    void createNetwork(@TempDir Path directory) throws IOException {
        home = new Home(directory);
        HostFiles.write(home, SETTINGS, Pace.FAST, true);
        SETTINGS.write(home);
    }

    @Test
    void describesTheNodesToTheEar() throws IOException {
        assertThat(Files.readAllLines(home.hostProperties()))
                .containsExactly(
                        "format=1",
                        "url=http://127.0.0.1:9600",
                        "admin.url=http://127.0.0.1:9601",
                        "operator=" + WalletFile.read(home.operatorWallet()).id(),
                        "ledger.url=http://127.0.0.1:9600/nodes/ledger",
                        "ledger.key="
                                + WalletFile.read(home.nodeWallet("ledger"))
                                        .publicKey()
                                        .hex(),
                        "ledger=ledger",
                        "blobbers=blobber-1,blobber-2",
                        "validators=validator-1",
                        "challenge.validators=1",
                        "pace=fast");
        assertThat(home.nodeData("validator-1")).isEmptyDirectory();
    }

    @Test
    void growingKeepsOldKeysAndMakesNoNewOwner() throws IOException {
        String key = Files.readString(home.nodeWallet("blobber-1"));
        Files.delete(home.ownerWallet());

        HostFiles.write(home, new NetworkSettings(9600, 3, 1), Pace.NORMAL, true);

        assertThat(home.nodeWallet("blobber-1")).hasContent(key);
        assertThat(home.nodeWallet("blobber-3")).exists();
        assertThat(home.ownerWallet()).doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(strings = {"network.json", "operator.json", "nodes/ledger/wallet.json"})
    void aLedgerWithDataNeedsItsFiles(String name) throws IOException {
        Files.createFile(
                Files.createDirectory(home.node("ledger").resolve("db")).resolve("ledger.mv.db"));
        HostFiles.requireIntact(home);

        Files.delete(home.root().resolve(name));

        assertThatThrownBy(() -> HostFiles.requireIntact(home)).hasMessageContaining(name + " is missing");
    }
}
