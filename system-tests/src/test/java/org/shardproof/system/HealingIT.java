package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.core.TaskState;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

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

    private CommandResult asOwner(Object... arguments) {
        return Cli.inProcess(Stream.concat(Stream.of(arguments), Stream.of("--wallet", wallet))
                .toArray());
    }

    private void assertReadsBack() throws IOException {
        Path back = Files.createTempDirectory(directory, "back");
        assertThat(net.storage.get("/", back, Progress.NONE).warnings()).isEmpty();
        TestFiles.assertSameTree(files, back);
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
}
