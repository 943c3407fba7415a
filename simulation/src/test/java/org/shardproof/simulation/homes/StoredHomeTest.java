package org.shardproof.simulation.homes;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.client.History;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.evidence.Vouchers;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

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
        assertThat(Vouchers.confirm(blobber.evidence().evidence(), home.clients(home.owner)))
                .isTrue();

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

    @Test
    void aVolumeHasItsVersionsAndItsShareAlsoAfterAWriteAndAPrune() throws IOException {
        Storage storage = openEncrypted("volume-1.zip");
        History history = storage.history();
        Storage shared = home.sdk(home.operator).openShared(Files.readString(folder.resolve("ticket")));
        assertUsesTheWholeFormat();

        assertThat(history.versions()).extracting(History.Version::number).containsExactly(5L, 4L, 3L);
        assertThat(history.version("named").number()).isEqualTo(3);
        assertThat(history.keep()).isEqualTo(Duration.ofDays(90));
        for (String version : List.of("3", "4", "5")) {
            assertHolds(storage.at(version), version);
        }
        assertHolds(shared, "shared");
        assertThat(storage.sharing().list()).extracting(Sharing.Active::path).containsExactly("/files");
        assertThat(storage.stat("/files/dated").modified()).isEqualTo(Instant.parse("2001-02-03T04:05:06.789Z"));
        storage.getThumbnail("/picture", folder.resolve("image"));
        assertThat(folder.resolve("image")).hasContent("a thumbnail");
        assertHasModesAndLinks(fetched(storage, "/files"));

        // Both read the packs' lists, which no reader does.
        Storage.Stored again = storage.put(fetched(storage, "/files/noise"), "/again", Progress.NONE);
        storage.remove("/again");
        History.Pruned pruned = history.prune(Duration.ZERO);

        assertThat(again.resumed()).isEqualTo(again.bytes());
        assertThat(pruned.versions()).isEqualTo(3);
        assertThat(pruned.warnings()).isEmpty();
        assertHolds(storage, "5");
        assertHolds(storage.at("named"), "3");
        assertHolds(shared, "shared");
    }

    private static void assertHasModesAndLinks(Path files) throws IOException {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(files.resolve("script"))))
                .isEqualTo("rwxr-x---");
        assertThat(Files.readSymbolicLink(files.resolve("symbolic"))).hasToString("noise");
        assertThat(Files.isSameFile(files.resolve("hard"), files.resolve("many/hard")))
                .isTrue();
    }

    /** Otherwise it would guard less than it seems to. */
    private void assertUsesTheWholeFormat() {
        Allocation allocation = home.allocations().get(0);
        NodeClients clients = home.clients(home.owner);
        try (ReadSession session =
                new ReadSession(new ObjectTree(allocation, clients, null, new DirectoryCache()), clients)) {
            VolumeReader reader = new VolumeReader(session, VolumeKeys.of(home.owner, allocation.id()));
            Head head = reader.current().head();
            Function<String, Content> content =
                    path -> Directories.findTarget(reader.blobs(), head.root(), new RemotePath(path))
                            .content();

            assertThat(head.relocations()).isNotNull();
            assertThat(content.apply("/kept/file")).isInstanceOf(Content.Converted.class);
            assertThat(((Content.Chunks) content.apply("/files/long")).tree()).isNotNull();
            assertThat(((Content.Chunks) content.apply("/files/sparse")).extents())
                    .extracting(Extent::offset)
                    .containsExactly(0L, 2L << 20);
            assertThat(allocation.version().size()).as("compressed").isLessThan(1 << 20);
        }
    }

    private Storage openEncrypted(String zip) throws IOException {
        home = new StoredHome(StoredHome.ALL.resolve(zip), folder, SOON);
        return home.sdk(home.owner).allocations().get(0);
    }

    /** {@code sums} is a list that {@code sha256sum} made of the local files. */
    private void assertHolds(Storage storage, String sums) throws IOException {
        Path copy = fetched(storage, "/");
        List<String> lines = new ArrayList<>();
        try (Stream<Path> all = Files.walk(copy)) {
            for (Path file : all.filter(path -> Files.isRegularFile(path, NOFOLLOW_LINKS))
                    .toList()) {
                lines.add(HexFormat.of().formatHex(Hashes.newSha256().digest(Files.readAllBytes(file))) + "  ./"
                        + copy.relativize(file));
            }
        }
        assertThat(lines)
                .as(sums)
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(folder.resolve("sums").resolve(sums)));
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
