package org.shardproof.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.FakeJobs;
import org.shardproof.blobber.access.AccessControl;
import org.shardproof.blobber.read.Downloads;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.files.DownloadPlan;
import org.shardproof.client.files.ObjectFiles;
import org.shardproof.client.files.TreeDownload;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.Ledger;
import org.shardproof.node.auth.Credentials;

/**
 * Every version must open the homes that earlier ones made, which {@code homes/make} in the test resources adds to. The
 * nodes run here without a server, so no port is needed, and ten years from now.
 */
class StoredHomeTest {
    private static final Clock LATER = Clock.offset(Clock.systemUTC(), Duration.ofDays(3650));

    @TempDir
    private Path home;

    private HostedNodes nodes;

    static Stream<Path> homes() throws IOException {
        return Files.list(Path.of("src/test/resources/homes"))
                .filter(file -> file.toString().endsWith(".zip"));
    }

    @ParameterizedTest
    @MethodSource("homes")
    void opensWithItsFilesAndItsLog(Path zip) throws IOException {
        unzip(zip);
        HostConfig config = HostConfig.read(home.resolve("host.properties"), key -> Optional.empty());
        Wallet owner = WalletFile.read(home.resolve("wallet.json"));
        assertThat(WalletFile.read(home.resolve("operator.json")).id()).isEqualTo(config.operatorId());
        try (HostedNodes opened = new HostedNodes(config, new FakeJobs(), this::serve, LATER, new Random(1));
                Parallel parallel = new Parallel()) {
            nodes = opened;
            assertThat(Certificate.read(home.resolve("certificate.json"))
                            .attestation()
                            .available())
                    .isTrue();
            ledger().makeRound();
            assertThat(LedgerAudit.run(ledger().chain().log(), config.ledgerKey(), null)
                            .lastRound())
                    .isGreaterThan(1);

            NodeClients clients = NodeClients.of(
                    new NodeEndpoint.Caller(owner, this::serve, LATER),
                    parallel,
                    config.ledgerUrls(),
                    config.ledgerKey());
            List<Allocation> allocations = ledger().allocations(owner.id()).allocations();
            assertThat(allocations).extracting(Allocation::isEncrypted).containsExactly(true, false);
            for (Allocation allocation : allocations) {
                assertThat(fetch(allocation, clients)).hasSameBinaryContentAs(home.resolve("expected"));
                assertEveryShardIsSound(allocation);
            }
            for (Allocation allocation : allocations) {
                allocation.blobberDetails().forEach(slot -> fanOut(slot.name(), allocation));
                assertEveryShardIsSound(allocation);
            }
        }
    }

    private Path fetch(Allocation allocation, NodeClients clients) {
        Path copy = home.resolve(allocation.id().hex());
        try (ReadSession session =
                        new ReadSession(new ObjectTree(allocation, clients, null, new DirectoryCache()), clients);
                DownloadPlan plan = new ObjectFiles(session, Keyring.ofOwner(clients.wallet(), allocation.id()), false)
                        .plan(new RemotePath("/kept/file"))) {
            new TreeDownload(session.reader(), clients.parallel(), bytes -> {}).run(plan, copy);
        }
        return copy;
    }

    private void assertEveryShardIsSound(Allocation allocation) {
        for (Allocation.Slot slot : allocation.blobberDetails()) {
            assertThat(nodes.running(slot.name(), Blobber.class)
                            .scrubs()
                            .checkNow(allocation.id(), new RemotePath("/kept/file"), null))
                    .extracting(ScrubReport::shards, ScrubReport::damaged)
                    .containsExactly(1L, 0L);
        }
    }

    /** The other chores of that worker fail, since no ledger answers them here. */
    private void fanOut(String blobber, Allocation allocation) {
        nodes.running(blobber, Blobber.class).workers().stream()
                .filter(worker -> worker.name().equals("cleanup"))
                .forEach(worker -> catchThrowable(worker.step()::run));
        Path data = home.resolve("nodes").resolve(blobber).resolve("data");
        assertThat(data.resolve("shards")
                        .resolve(allocation.id().hex())
                        .toFile()
                        .listFiles())
                .isNotEmpty()
                .allMatch(File::isDirectory);
    }

    private Ledger ledger() {
        return nodes.running("ledger", Ledger.class);
    }

    /** The two routes that a reader needs. */
    private Transport.Reply serve(Transport.Exchange exchange) {
        List<String> path = List.of(exchange.uri().getPath().split("/"));
        String last = path.get(path.size() - 1);
        if (last.equals("objects")) {
            Map<String, String> query = Stream.of(exchange.uri().getQuery().split("&"))
                    .map(pair -> pair.split("=", 2))
                    .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
            return reply(ledger().objects(
                            new AllocationId(query.get("allocation")),
                            new Hash(query.get("path_hash")),
                            query.getOrDefault("after", "")));
        }
        Blobber blobber = nodes.running(path.get(2), Blobber.class);
        Map<String, String> headers = exchange.headers();
        Credentials sender =
                new Credentials(exchange.method(), "/v1/file/download/" + last, name -> headers.getOrDefault(name, ""));
        return reply(blobber.reading()
                .downloads()
                .download(
                        blobber.reading()
                                .authorizer()
                                .admitToShards(
                                        blobber.accessControl()
                                                .identify(
                                                        new AllocationId(last), sender, AccessControl.Evidence.HEADER),
                                        ""),
                        new Downloads.Wanted(
                                new Hash(headers.get(Headers.PATH_HASH)),
                                new Hash(headers.get(Headers.VALIDATION_ROOT)),
                                false,
                                Long.parseLong(headers.get(Headers.BLOCK_NUM)),
                                Long.parseLong(headers.get(Headers.NUM_BLOCKS)),
                                "")));
    }

    private static Transport.Reply reply(Object body) {
        return new Transport.Reply(200, Json.bytes(body));
    }

    private void unzip(Path zip) throws IOException {
        try (ZipInputStream in = new ZipInputStream(Files.newInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                Path target = home.resolve(entry.getName());
                Files.createDirectories(entry.isDirectory() ? target : target.getParent());
                if (!entry.isDirectory()) {
                    Files.copy(in, target);
                }
            }
        }
    }
}
