package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.core.TaskState;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.TestFiles;

/** An operator's drills on an allocation of 2+1, with the deployed Batch jobs and a real disk. */
class HealingIT {

    @TempDir
    private Path directory;

    @AutoClose
    private SharedNetwork net;

    private Path wallet;
    private Path files;

    @BeforeEach
    void store() throws IOException {
        net = new SharedNetwork(new Layout(2, 1));
        wallet = directory.resolve("wallet.json");
        WalletFile.create(wallet, net.owner);
        files = directory.resolve("files");
        TestFiles.random(files.resolve("a"), 100_000);
        TestFiles.random(files.resolve("d/b"), 70_001);
        TestFiles.random(files.resolve("d/large"), 3_000_000);
        net.storage.put(files, "/", Progress.NONE);
        net.awaitConfirmed();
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
    void aScrubFindsOneByteWhichIsMendedWithoutASlash() throws IOException {
        String name = net.slot(0).name();
        long slashed = net.node(name).slashed();
        net.stopValidators();
        asOwner("drill", "corrupt", name, "/d/b").succeeded();
        asOwner("drill", "lose", net.slot(1).name()).assertOneLineFailure("the last drill, on slot 0");
        Path note = SharedServer.HOME.root().resolve("drills").resolve(net.storage.id());
        String last = Files.readString(note);
        Files.writeString(note, "{\"format\":2,\"slot\":[]}");
        asOwner("drill", "lose", net.slot(1).name()).assertOneLineFailure("has format 2");
        Files.writeString(note, last);

        String found = Cli.inProcess("scrub", "--wait").succeeded().out();
        net.startAll();
        Cli.inProcess("repair", "--wait").succeeded();

        assertThat(found)
                .containsOnlyOnce("1 damaged")
                .contains("corrupt  " + net.packOf("/d/b") + " in "
                        + net.storage.id().substring(0, 12));
        assertThat(asOwner("scrub", "/d/b", "--json").json().findValuesAsText("damaged"))
                .containsExactly("0", "0", "0");
        assertThat(List.of(net.slot(0).name(), net.node(name).slashed())).containsExactly(name, slashed);

        RepairOrder order =
                net.ledger.repairs(new AllocationId(net.storage.id())).get(0).order();
        HostInfo.Node host = net.host.info().nodes().stream()
                .filter(node -> node.name().equals(name))
                .findFirst()
                .orElseThrow();
        assertThat(net.batchExecution(net.host.scrubStatus(host).executionId()))
                .contains("scrub-blobber", "COMPLETED", " shards read, 1 damaged");
        SharedNetwork.await(
                "the job to end", () -> net.host.rebuildStatus(host, order.id()).status() == TaskState.SUCCESS);
        assertThat(net.host.submitRebuild(host, order))
                .matches(report -> report.status() == TaskState.SUCCESS && report.rebuilt() == 1);
        assertReadsBack();

        Path report = directory.resolve("report");
        asOwner("report", "--from", "yesterday", "--out", report).succeeded();
        assertThat(Cli.inProcess(
                                "verify-report",
                                report,
                                "--owner-key",
                                net.owner.publicKey().hex(),
                                "--ledger-key",
                                net.ledger.key().hex())
                        .succeeded()
                        .out())
                .contains("losses: 1, not fully repaired: 0", "3 files");
        assertThat(Files.readString(report.resolve("report.html")))
                .contains("The blobber reported it", "Rebuilt on " + name, "/d/large");
    }

    @Test
    void aDiskThatIsAwayLosesNothingAndOneThatIsReplacedIsRefilledPastASlowSource() throws IOException {
        String name = net.slot(2).name();
        Path data = SharedServer.HOME.nodeData(name);
        Path unmounted = Files.move(data, data.resolveSibling("unmounted"));
        Files.createDirectory(data);
        SharedNetwork.await("the ledger to hear of it", () -> net.node(name).state() == NodeInfo.State.UNAVAILABLE);
        assertThat(Cli.inProcess("status").err()).contains("Alert: " + name + " does not find its disk");
        assertThat(data).isEmptyDirectory();
        Files.move(unmounted, data, StandardCopyOption.REPLACE_EXISTING);
        SharedNetwork.await("the blobber to return", () -> net.node(name).state() == NodeInfo.State.ONLINE);
        assertThat(net.ledger.repairs(new AllocationId(net.storage.id()))).isEmpty();

        Files.move(data, unmounted);
        SharedNetwork.await("the ledger to hear of it", () -> net.node(name).state() == NodeInfo.State.UNAVAILABLE);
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
