package org.shardproof.simulation.homes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.backup.BackupSearch;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.testing.TestFiles;
import org.shardproof.testing.TestPostgres;

/** The backups of a ledger on a real disk, and what it does when its database is lost. */
class LedgerBackupsTest {
    private static final String PAYEE = Hashes.sha3("payee").hex();

    @TempDir
    private Path directory;

    @AutoClose
    private TwoServers net;

    @BeforeEach
    void start() throws IOException {
        net = new TwoServers(directory);
    }

    private void issue(long coins) {
        net.clients(net.operator).ledger().execute(new Input.Issue(PAYEE, coins));
    }

    private long balance() {
        return net.ledger().chain().account(PAYEE).balance();
    }

    private BackupId backUpOnTimer() {
        net.stepBlobbers("health");
        while (net.ledger().chain().account("").round() < 30) {
            net.ledger().makeRound();
        }
        net.backups().step();
        return net.status().latest();
    }

    private void setDomain(String blobber, String domain) {
        NodeId id = new NodeId(WalletFile.read(net.other.resolve("nodes/" + blobber + "/wallet.json"))
                .id());
        net.clients(net.operator)
                .ledger()
                .execute(new Input.UpdateBlobberSettings(
                        id, Json.parse("{\"failure_domain\":\"" + domain + "\"}", NodeSettings.class)));
    }

    private Path copyOn(String blobber, BackupId id) {
        return net.other.resolve("nodes/" + blobber + "/data/ledger-backups/"
                + BackupKey.of(net.operator).tag() + "/" + id.name());
    }

    @Test
    void thePhraseFindsTheNewestSoundCopyFromAnyBlobber() throws IOException {
        setDomain("blobber-1", "east");
        setDomain("blobber-2", "east");
        setDomain("blobber-3", "west");
        // It takes several parts.
        TestFiles.random(net.home.resolve("tls/server.pem"), 5 << 20);
        BackupId first = backUpOnTimer();
        assertThat(backUpOnTimer()).as("before it is due").isEqualTo(first);
        net.clock.advance(Duration.ofHours(6));
        BackupId second = backUpOnTimer();
        net.stepBlobbers("allocations", "settings", "peers");

        List<String> keepers = net.status().keepers();
        assertThat(second.time()).isGreaterThan(first.time());
        assertThat(keepers).hasSize(2).contains("blobber-3");
        TestFiles.invert(copyOn(keepers.get(0), second), 3 << 20, 1);
        Files.move(copyOn("blobber-3", first), copyOn("blobber-3", new BackupId(second.time() + 1, 1)));
        BackupSearch search = new BackupSearch(BackupKey.candidates(
                WalletFile.candidates(BackupKey.of(net.operator).phrase())));
        String without = keepers.contains("blobber-1") ? "blobber-2" : "blobber-1";
        search.askNetwork(
                net.urlOf(without), net.clients(Wallet.generate(new Random(1))).caller(), net.parallel);
        Path found = directory.resolve("found");

        assertThat(search.extractNewest(found)).contains(new BackupSearch.Found(second, net.urlOf("blobber-3")));
        assertThat(String.join("\n", search.problems()))
                .contains("another backup than its name says", "damaged, or cut short");
        for (String needed : List.of(
                "network.json",
                "operator.json",
                "settings.properties",
                "tls/server.pem",
                "nodes/ledger/wallet.json",
                "nodes/validator-1/wallet.json")) {
            assertThat(found.resolve(needed)).hasSameBinaryContentAs(net.home.resolve(needed));
        }
        assertThat(found.resolve("wallet.json")).as("the owner's key").doesNotExist();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDatabaseThatIsDeletedOrEmptiedComesBackFromTheNewestGoodBackup(boolean emptied) throws IOException {
        issue(5);
        BackupId good = backUpOnTimer();
        issue(1);
        net.clock.advance(Duration.ofSeconds(1));
        TestFiles.invert(Path.of(net.backups().backUp().path()), 100, 1);
        net.stop();
        Files.delete(net.folder.database());
        if (emptied) {
            Files.createFile(net.folder.database());
        }

        net.blobbersAnswer = false;
        net.start(null);

        assertThat(balance()).isEqualTo(5);
        assertThat(net.ledger().allocations(net.owner.id()).allocations()).hasSize(2);
        assertThat(net.alerts(Alert.Kind.LEDGER_RESTORED))
                .singleElement()
                .asString()
                .contains("was lost", good.describe());
    }

    @Test
    void withoutItsOwnBackupsItWaitsForTheBlobbersCopies() throws IOException {
        issue(5);
        backUpOnTimer();
        net.stop();
        DurableFiles.deleteTree(net.folder.database().getParent());
        DurableFiles.deleteTree(net.folder.backups().path());

        net.blobbersAnswer = false;
        assertThatThrownBy(() -> net.start(null)).hasMessageContainingAll("ledger.mv.db is lost", "ledger restore");
        net.blobbersAnswer = true;
        net.start(null);

        assertThat(balance()).isEqualTo(5);
    }

    @Test
    void aDamagedDatabaseIsNamedAndOneThatIsLostWithoutABackupSaysSo() throws IOException {
        net.stop();
        TestFiles.invert(net.folder.database(), 0, (int) Files.size(net.folder.database()));
        assertThatThrownBy(() -> net.start(null))
                .hasMessageContainingAll(net.folder.database() + " is damaged", "shardproof ledger restore");

        Files.delete(net.folder.database());
        net.start(null);

        assertThat(net.alerts(Alert.Kind.LEDGER_RESTORED))
                .singleElement()
                .asString()
                .contains("has started empty");
        assertThat(net.status().restoredAt()).isPositive();
    }

    @Test
    void aDatabaseThatHasGoneBackInTimeSaysSoOnceAndNamesALaterBackup() throws IOException {
        net.stop();
        byte[] earlier = Files.readAllBytes(net.folder.database());
        net.start(null);
        BackupId later = backUpOnTimer();
        net.stop();
        Files.write(net.folder.database(), earlier);

        net.start(null);

        assertThat(net.alerts(Alert.Kind.LEDGER_RESTORED))
                .singleElement()
                .asString()
                .contains(
                        "was cut short or put back",
                        "ledger restore " + net.folder.backups().file(later));
        net.stop();
        net.clock.advance(Duration.ofDays(2));
        net.start(null);
        assertThat(net.alerts(Alert.Kind.LEDGER_RESTORED)).isEmpty();
    }

    @Test
    void whatFailsItsCheckOrReachesNoBlobberRaisesAnAlert() throws IOException {
        issue(5);
        net.blobbersAnswer = false;
        assertThatThrownBy(this::backUpOnTimer).hasMessageContaining("cut off");
        assertThat(net.alerts(Alert.Kind.NO_BACKUP)).singleElement().asString().contains("no other server has a copy");
        net.blobbersAnswer = true;
        net.clock.advance(Duration.ofMinutes(5));
        BackupId good = backUpOnTimer();
        assertThat(net.alerts(Alert.Kind.NO_BACKUP)).isEmpty();

        net.clock.advance(Duration.ofHours(13));
        assertThat(net.alerts(Alert.Kind.NO_BACKUP)).singleElement().asString().contains("are late");
        net.ledger()
                .backups()
                .database()
                .update(entities -> entities.createNativeQuery("DELETE FROM book_entry WHERE id LIKE '%" + PAYEE + "'")
                        .executeUpdate());

        assertThatThrownBy(this::backUpOnTimer).hasMessageContaining("books lack");
        assertThat(net.alerts(Alert.Kind.NO_BACKUP)).singleElement().asString().contains("fail", good.describe());
        assertThat(net.folder.backups().list()).containsExactly(good);
    }

    @Test
    void itMovesToPostgresAndIsBackedUpAndRestoredThere() throws IOException {
        assumeTrue(TestPostgres.isExpected(), TestPostgres.NEEDED);
        try (TestPostgres postgres = new TestPostgres()) {
            HostConfig.DatabaseServer first = database(postgres, "first");
            issue(5);
            net.stop();
            assertThatThrownBy(() -> net.start(first)).hasMessageContaining("shardproof ledger migrate");
            Files.createFile(net.folder.migrationRequest());
            net.start(first);
            assertThat(net.folder.database()).doesNotExist();
            issue(2);
            BackupId id = backUpOnTimer();
            issue(1);
            net.stop();

            BackupArchive.extract(net.folder.backups().file(id), BackupKey.of(net.operator), directory.resolve("copy"));
            Files.move(directory.resolve("copy/nodes/ledger/restore.dump"), net.folder.dump());
            assertThatThrownBy(() -> net.start(first)).hasMessageContaining("is not empty");
            net.start(database(postgres, "second"));

            assertThat(balance()).isEqualTo(7);
            assertThat(net.ledger().allocations(net.owner.id()).allocations()).hasSize(2);
            net.stop();
        }
    }

    private HostConfig.DatabaseServer database(TestPostgres postgres, String name) throws IOException {
        return new HostConfig.DatabaseServer(
                postgres.create(name), TestPostgres.USER, postgres.password(), directory.resolve("none.pem"));
    }
}
