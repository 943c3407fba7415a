package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.ValidatorClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.sampling.SampleTask;

/** Losses of every kind on an allocation of 2+1, found and mended by the deployed timers and jobs. */
@Order(2)
class HealingIT {
    private static final Set<Repair.State> DONE = Set.of(Repair.State.DONE);

    @TempDir
    private Path directory;

    private TestNetwork net;
    private Path wallet;
    private Path files;

    @BeforeEach
    void store() throws IOException {
        TestNetwork.ensureUp();
        wallet = directory.resolve("wallet.json");
        Wallet owner = WalletFile.readOrCreate(wallet);
        try (TestNetwork shared = new TestNetwork();
                Shardproof sdk = TestNetwork.sdk(shared.fund(owner))) {
            sdk.createAllocation(new Layout(2, 1), 1L << 30);
        }
        net = new TestNetwork(owner);
        files = directory.resolve("files");
        TestFiles.random(files.resolve("a"), 100_000);
        TestFiles.random(files.resolve("d/b"), 70_001);
        // So that the ledger's own draws, which would slash, all but never fall on the small files.
        TestFiles.random(files.resolve("d/large"), 16_000_000);
        net.storage.put(files, "/", Progress.NONE);
        net.awaitSealed();
    }

    @AfterEach
    void end() {
        net.storage.rental().end();
        net.close();
    }

    private Cli.Run asOwner(Object... arguments) {
        return Cli.inProcess(Stream.concat(Stream.of(arguments), Stream.of("--wallet", wallet))
                .toArray());
    }

    private void assertReadsBack() throws IOException {
        Path back = Files.createTempDirectory(directory, "back");
        assertThat(net.storage.get("/", back, Progress.NONE).warnings()).isEmpty();
        TestFiles.assertSameTree(files, back);
    }

    private void setAvailable(List<String> blobbers, boolean available) {
        blobbers.parallelStream()
                .forEach(name -> Cli.inProcess("node", "set", name, "--not-available=" + !available)
                        .succeeded());
    }

    @Test
    void everyOriginalBlobberIsReplacedInTurnWhileTheOwnerIsAway() throws IOException {
        // The one in the middle is drained. The others take no slots meanwhile, so it must be one that few depend on.
        List<Allocation.Slot> slots = new ArrayList<>(net.allocation().blobberDetails());
        slots.sort(Comparator.comparing(
                slot -> net.ledger.allocationsHeldBy(slot.blobberId()).size()));
        Collections.swap(slots, 0, 1);
        List<String> originals = slots.stream().map(Allocation.Slot::name).toList();
        long nonce = net.ledger.chain().account(net.owner.id()).nonce();
        long round = net.round();
        long drainedSlashed = net.node(originals.get(1)).slashed();
        Files.delete(wallet);
        setAvailable(originals, false);
        try {
            DurableFiles.deleteTree(net.shards(originals.get(0)));
            net.awaitRepair(slots.get(0).slot(), round, DONE);
            assertThat(Cli.inProcess("node", "drain", originals.get(1), "--wait", "--json")
                            .json()
                            .get("slots")
                            .asInt(-1))
                    .isZero();
            TestFiles.invert(net.shards(originals.get(2)).resolve(largest(net.shards(originals.get(2)))), 0, 8_000_000);
            net.awaitRepair(slots.get(2).slot(), round, DONE);
        } finally {
            Cli.inProcess("node", "drain", originals.get(1), "--undo").succeeded();
            setAvailable(originals, true);
        }

        assertThat(net.allocation().blobberDetails()).noneMatch(slot -> originals.contains(slot.name()));
        assertThat(net.ledger.chain().account(net.owner.id()).nonce()).isEqualTo(nonce);
        assertThat(net.node(originals.get(1)).slashed()).isEqualTo(drainedSlashed);
        TestNetwork.await(
                "the originals to drop their shards",
                () -> originals.stream().noneMatch(name -> Files.exists(net.shards(name))));
        assertReadsBack();
        assertThat(net.storage.put(files.resolve("a"), "/again", Progress.NONE).warnings())
                .isEmpty();
        net.awaitSealed();
        assertThat(net.allocation().blobberDetails())
                .allMatch(slot -> slot.funding().stats().numSuccessChallenges() > 0
                        && slot.funding().stats().numFailedChallenges() == 0
                        && slot.funding().challengePool() > 0);
        assertThat(net.ledger.repairs(net.storage.id()))
                .as("a second repair finds no work")
                .hasSize(3);
    }

    private static String largest(Path shards) {
        return Stream.of(shards.toFile().listFiles())
                .max(Comparator.comparingLong(File::length))
                .orElseThrow()
                .getName();
    }

    @Test
    void aScrubFindsOneByteWhichIsMendedWithoutASlashAndGetReportsAnother() throws IOException {
        String name = net.slot(0).name();
        long slashed = net.node(name).slashed();
        asOwner("drill", "corrupt", name, "/d/b").succeeded();
        asOwner("drill", "lose", net.slot(1).name()).assertOneLineFailure("the last drill, on slot 0");
        Path note = SharedServer.HOME.root().resolve("drills").resolve(net.storage.id());
        String last = Files.readString(note);
        Files.writeString(note, "{\"format\":2,\"slot\":[]}");
        asOwner("drill", "lose", net.slot(1).name()).assertOneLineFailure("has format 2");
        Files.writeString(note, last);

        String found = Cli.inProcess("scrub", "--wait").succeeded().out();
        Cli.inProcess("repair", "--wait").succeeded();

        assertThat(found)
                .containsOnlyOnce("1 damaged")
                .contains("corrupt  /d/b in " + net.storage.id().substring(0, 12));
        assertThat(asOwner("scrub", "/d/b", "--json").json().findValuesAsText("damaged"))
                .containsExactly("0", "0", "0");
        assertThat(List.of(net.slot(0).name(), net.node(name).slashed())).containsExactly(name, slashed);
        assertThat(net.batchJobs()).containsPattern("scrub-blobber [^\\\\]*COMPLETED [^\\\\]* shards read, 1 damaged");
        RepairOrder order = net.ledger.repairs(net.storage.id()).get(0).order();
        HostInfo.Node host = net.host.info().nodes().stream()
                .filter(node -> node.name().equals(name))
                .findFirst()
                .orElseThrow();
        TestNetwork.await(
                "the job to end", () -> net.host.rebuildStatus(host, order.id()).status() == TaskState.SUCCESS);
        assertThat(net.host.submitRebuild(host, order))
                .matches(report -> report.status() == TaskState.SUCCESS && report.rebuilt() == 1);

        long round = net.round();
        String second = net.slot(1).name();
        long nonce = net.ledger.chain().account(net.owner.id()).nonce();
        asOwner("drill", "corrupt", second, "/a").succeeded();
        assertThat(asOwner("get", "/a", directory.resolve("a")).succeeded().err())
                .contains(second);
        // Seldom, one of the ledger's own draws falls on the file before the report has been checked.
        RepairOrder.Reason reason = net.awaitRepair(1, round, DONE).order().reason();
        assertThat(reason)
                .isIn(
                        RepairOrder.Reason.FAILED_SAMPLE,
                        RepairOrder.Reason.FAILED_CHALLENGE,
                        RepairOrder.Reason.UNAVAILABLE_PIECE);
        assertThat(Cli.inProcess("node", "history", second).out())
                .containsPattern("lost_slot .*so slot 1 went to " + net.slot(1).name() + "; allocation "
                        + net.storage.id().substring(0, 12));
        assertThat(net.ledger.chain().account(net.owner.id()).nonce())
                .as("the report")
                .isGreaterThan(nonce);
        assertReadsBack();
    }

    @Test
    void aDiskThatIsAwayLosesNothingAndOneThatIsReplacedIsRefilledPastASlowSource() throws IOException {
        String name = net.slot(2).name();
        Path data = SharedServer.HOME.nodeData(name);
        Path unmounted = Files.move(data, data.resolveSibling("unmounted"));
        Files.createDirectory(data);
        TestNetwork.await("the ledger to hear of it", () -> net.node(name).state() == NodeInfo.State.UNAVAILABLE);
        assertThat(Cli.inProcess("status").err()).contains("Alert: " + name + " does not find its disk");
        assertThat(data).isEmptyDirectory();
        Files.move(unmounted, data, StandardCopyOption.REPLACE_EXISTING);
        TestNetwork.await("the blobber to return", () -> net.node(name).state() == NodeInfo.State.ONLINE);
        assertThat(net.ledger.repairs(net.storage.id())).isEmpty();

        Files.move(data, unmounted);
        TestNetwork.await("the ledger to hear of it", () -> net.node(name).state() == NodeInfo.State.UNAVAILABLE);
        Cli.inProcess("drill", "slow", net.slot(0).name(), 50).succeeded();
        try {
            Cli.inProcess("node", "replace-disk", name).succeeded();
            Cli.inProcess("repair", "--wait").succeeded();
        } finally {
            Cli.inProcess("drill", "slow", net.slot(0).name(), 0).succeeded();
        }

        assertThat(net.slot(2).name()).isEqualTo(name);
        assertThat(asOwner("scrub", "/d/large", "--blobber", name).out()).contains("1 shard", "0 damaged");
    }

    @Test
    void aFileThatCannotBeRebuiltIsNamedAndHoldsUpNoOther() throws IOException {
        String source = net.slot(1).name();
        Path saved = Files.move(net.shardFile("/a", 1), directory.resolve("saved"));
        Files.delete(net.shardFile("/a", 2));
        Files.delete(net.shardFile("/d/b", 2));

        asOwner("scrub", "/a", "--blobber", net.slot(2).name()).succeeded();
        TestNetwork.await("the rest to be rebuilt", () -> !net.slot(2).gaps().isEmpty());

        assertThat(net.shardFile("/d/b", 2)).exists();
        TestNetwork.await(
                "the ledger to find the file unreadable",
                () -> asOwner("status").err().contains("cannot be rebuilt"));
        assertThat(asOwner("status").err())
                .contains("1 of the files in allocation " + net.storage.id().substring(0, 12), "\n  /a\n");
        assertThat(Cli.inProcess("status").err()).contains("cannot be rebuilt").doesNotContain("/a");
        RepairOrder order = net.awaitRepair(2, 0, Set.of(Repair.State.values())).order();
        assertThat(net.report(order).badSources()).contains(source);
        TestNetwork.await(
                "the source's slot to be rebuilt too", () -> !net.slot(1).gaps().isEmpty());

        // The shard turns up again, on the blobber that has lost the slot by now.
        Files.move(saved, net.shards(source).resolve(net.shardFile("/a", 1).getFileName()));
        net.setRunning(source, false);
        net.setRunning(source, true);
        TestNetwork.await("the slot to be whole", () -> net.slot(1).gaps().isEmpty());
        assertThat(net.storage
                        .get("/a", directory.resolve("back"), Progress.NONE)
                        .files())
                .isEqualTo(1);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(files.resolve("a"));
    }

    @Test
    void theTimersSampleAndACheckerTakesTasksOnlyFromTheLedger() throws IOException {
        Wallet ledger = WalletFile.read(SharedServer.HOME.nodeWallet("ledger"));
        NodeInfo validator = net.node("validator-1");
        Function<Wallet, ValidatorClient> as = sender -> net.clients(sender, TestNetwork.HTTP)
                .validator(new Challenge.Validator(validator.id(), validator.url()));
        Allocation.Slot slot = net.slot(0);
        SampleTask ofNothing = SampleTask.of(
                Hashes.sha3(net.storage.id()),
                validator.id(),
                new PieceChallenge.Party(slot.blobberId(), slot.name(), slot.url()),
                new SampleTask.Blocks(net.storage.id(), 10, Hashes.sha3("absent"), 0, 1),
                ledger);

        TestNetwork.assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the ledger",
                () -> as.apply(net.owner).submit(ofNothing));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the operator",
                () -> new HostClient("", net.clients.caller())
                        .scrub(new HostInfo.Node(slot.name(), slot.blobberId(), Role.BLOBBER, slot.url(), true)));
        as.apply(ledger).submit(ofNothing);

        TestNetwork.await(
                "the checker to accuse",
                () -> as.apply(ledger).sampleStatus(ofNothing.id()).finding() == Finding.MISSING);
        File results = SharedServer.HOME
                .nodeData("validator-1")
                .resolve("samples/results")
                .toFile();
        TestNetwork.await(
                "a sample that the ledger's timer gave out",
                () -> Stream.of(results.list())
                        .filter(Hashes::isHash)
                        .anyMatch(id -> as.apply(ledger).sampleStatus(id).status() == TaskState.SUCCESS));
    }
}
