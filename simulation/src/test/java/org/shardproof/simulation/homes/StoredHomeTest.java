package org.shardproof.simulation.homes;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;

/**
 * Every version must open the homes that earlier ones made, which {@code homes/make} in the test resources of {@code ejb} adds
 * to. It runs here, on a real disk, because this module can serve the routes without a server.
 */
class StoredHomeTest {
    private static final Duration SOON = Duration.ofDays(2);
    private static final Duration TEN_YEARS = Duration.ofDays(3650);

    @TempDir
    private Path folder;

    @AutoClose
    private StoredHome home;

    static Stream<Path> homes() throws IOException {
        return Files.list(StoredHome.ALL).filter(file -> file.toString().endsWith(".zip"));
    }

    @ParameterizedTest
    @MethodSource("homes")
    void opensWithItsFilesAndItsLog(Path zip) throws IOException {
        home = new StoredHome(zip, folder, TEN_YEARS);

        assertThat(home.operator.id()).isEqualTo(home.config.operatorId());
        assertThat(Certificate.read(folder.resolve("certificate.json"))
                        .attestation()
                        .available())
                .isTrue();
        assertLogReplays();
        assertThat(home.allocations()).extracting(Allocation::isEncrypted).containsExactly(true, false);
        for (Allocation allocation : home.allocations()) {
            assertKeepsItsFile(home.sdk(home.owner).open(allocation.id().hex()));
            assertEveryShardIsSound(allocation);
        }
        for (Allocation allocation : home.allocations()) {
            allocation.blobberDetails().forEach(slot -> fanOut(slot.name(), allocation));
            assertEveryShardIsSound(allocation);
        }
    }

    @Test
    void theFirstWriteMakesAVolumeOfWhatTheFirstReleaseEncrypted() throws IOException {
        Storage storage = openEncrypted("0.1.0.zip");
        Storage.Info before = storage.stat("/kept/file");

        storage.put(folder.resolve("certificate.json"), "/new", Progress.NONE);

        assertThat(storage.history().versions())
                .extracting(History.Version::number)
                .containsExactly(2L, 1L);
        assertThat(storage.stat("/kept/file")).isEqualTo(before);
        assertKeepsItsFile(storage);
        assertKeepsItsFile(storage.at("1"));
        assertThat(fetched(storage, "/new")).hasSameBinaryContentAs(folder.resolve("certificate.json"));
        assertThat(objectsOf(home.allocations().get(0)))
                .noneMatch(object -> object.path().text().contains("kept"));
        assertEveryShardIsSound(home.allocations().get(0));
        assertLogReplays();
    }

    @Test
    void whatTheFirstReleaseStoredIsReadWithoutItsLedger() throws IOException {
        home = new StoredHome(StoredHome.ALL.resolve("0.1.0.zip"), folder, SOON);
        List<Allocation> allocations = home.allocations();
        List<Storage> both = home.sdk(home.owner).allocations();
        Allocation.Slot first = allocations.get(0).slot(0);
        allocations.forEach(
                allocation -> allocation.blobberDetails().forEach(slot -> step(slot.name(), "allocations")));
        BlobberClient blobber = home.clients(home.owner).blobber(allocations.get(0), first);

        home.ledgerIsUp = false;
        both.forEach(this::assertKeepsItsFile);
        assertThat(blobber.evidence().evidence().isEndorsed()).isFalse();

        home.ledgerIsUp = true;
        both.get(0).mkdir("/new");
        home.ledgerIsUp = false;
        assertKeepsItsFile(both.get(0).at("1"));
        assertThat(blobber.evidence()
                        .evidence()
                        .checked(allocations.get(0).id())
                        .isEndorsed())
                .isTrue();
    }

    private void step(String blobber, String name) {
        home.blobber(blobber).workers().stream()
                .filter(worker -> worker.name().equals(name))
                .forEach(worker -> worker.step().run());
    }

    private Storage openEncrypted(String zip) throws IOException {
        home = new StoredHome(StoredHome.ALL.resolve(zip), folder, SOON);
        return home.sdk(home.owner).allocations().get(0);
    }

    private void assertKeepsItsFile(Storage storage) {
        assertThat(fetched(storage, "/kept/file")).hasSameBinaryContentAs(folder.resolve("expected"));
    }

    private Path fetched(Storage storage, String remote) {
        Path copy = folder.resolve(UUID.randomUUID().toString());
        assertThat(storage.get(remote, copy, Progress.NONE).warnings()).isEmpty();
        return copy;
    }

    private void assertLogReplays() {
        assertThat(LedgerAudit.run(home.ledger().chain().log(), home.config.ledgerKey(), null)
                        .lastRound())
                .isGreaterThan(1);
    }

    private List<ObjectRecord> objectsOf(Allocation allocation) {
        VerifiedTree tree = new VerifiedTree(home.clients(home.owner).ledger(), allocation);
        List<ObjectRecord> records = new ArrayList<>();
        tree.walk(tree.root(), records::add);
        return records;
    }

    private void assertEveryShardIsSound(Allocation allocation) {
        assertThat(objectsOf(allocation))
                .filteredOn(object -> !object.isDirectory() && object.size() > 0)
                .isNotEmpty()
                .allSatisfy(object -> assertThat(allocation.blobberDetails())
                        .map(slot -> home.blobber(slot.name()).scrubs().checkNow(allocation.id(), object.path(), null))
                        .allMatch(report -> report.shards() == 1 && report.damaged() == 0));
    }

    private void fanOut(String blobber, Allocation allocation) {
        step(blobber, "cleanup");
        Path shards = folder.resolve("nodes").resolve(blobber).resolve("data/shards");
        assertThat(shards.resolve(allocation.id().hex()).toFile().listFiles())
                .isNotEmpty()
                .allMatch(File::isDirectory);
    }
}
