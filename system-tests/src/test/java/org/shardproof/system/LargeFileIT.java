package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.core.blobber.RebuildReport;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.testing.TestFiles;

/** A file twice the server's heap, through a rebuild that is killed halfway. */
@Tag("soak")
@Order(Order.DEFAULT + 1)
class LargeFileIT {
    private static final long SIZE = 2L << 30;

    /** It has no temporary folder either, so it can neither spool data nor unpack a library. */
    private static final Cli SMALL_HEAP = Cli.SHARED
            .with("SHARDPROOF_JAVA_OPTS", "-Xmx256m -Djava.io.tmpdir=/dev/null")
            .with("SHARDPROOF_DEBUG", "1");

    private static final String VECTOR = "The vector kernel coded";
    private static final String PAUSED_GET =
            "\"$0\" get /large - --length 64MiB | { head -c 32M; sleep 5; cat; } >/dev/null";

    @TempDir
    private Path directory;

    @Test
    void goesUpIsRebuiltAcrossAKillAndComesDown() throws Exception {
        SharedNetwork.ensureUp();
        assertThat(SharedServer.HOME.root().resolve("server/domain1/config/domain.xml"))
                .content()
                .contains("-Xmx1g");
        Path large = TestFiles.random(directory.resolve("large"), SIZE);
        Path small = TestFiles.random(directory.resolve("small"), 100_000);
        String sent = SMALL_HEAP.run("put", large, "/large").succeeded().err();

        try (SharedNetwork net = SharedNetwork.ofHome()) {
            net.awaitConfirmed();
            long round = net.round();
            // Until the restart, so that the rebuild outlasts the write that is made beside it.
            net.allocation()
                    .blobberDetails()
                    .forEach(slot ->
                            Cli.inProcess("drill", "slow", slot.name(), 300).succeeded());
            net.wipeShards(net.slot(0).name());
            RepairOrder order =
                    net.awaitRepair(0, round, Set.of(Repair.State.ORDERED)).order();
            SharedNetwork.awaitRecovery(
                    "the rebuild to be under way", () -> net.report(order).bytes() > SIZE / 64);
            long killedExecution = net.report(order).executionId();
            net.storage.put(small, "/written-just-before-the-kill", Progress.NONE);

            Processes.kill(Processes.in(SharedServer.HOME.pidFile()));
            Cli.SHARED.run("status").assertOneLineFailure("not running");
            SharedNetwork.up();

            assertThat(net.awaitRepair(0, round, Set.of(Repair.State.DONE, Repair.State.CANCELLED)))
                    .extracting(Repair::order, Repair::state)
                    .containsExactly(order, Repair.State.DONE);
            RebuildReport report = net.report(order);
            assertThat(report.executionId()).isGreaterThan(killedExecution);
            assertThat(report.rebuilt())
                    .as("no shard rebuilt twice; the ledger does not count the volume's empty mark")
                    .isLessThanOrEqualTo(net.ledger.status(net.owner.id()).files() + 1);

            net.stop(1, 2);
            net.storage.get("/written-just-before-the-kill", directory.resolve("small-back"), Progress.NONE);
            String received = SMALL_HEAP
                    .run("get", "/large", directory.resolve("large-back"))
                    .succeeded()
                    .err();

            assertThat(Files.mismatch(small, directory.resolve("small-back"))).isEqualTo(-1);
            assertThat(Files.mismatch(large, directory.resolve("large-back"))).isEqualTo(-1);
            if (ReedSolomon.kernel().equals("vector")) {
                // A command may end before its kernel is warm.
                SharedNetwork.await(
                        "a command to use the vector kernel",
                        () -> (sent + received).contains(VECTOR)
                                || SMALL_HEAP.shell(PAUSED_GET).err().contains(VECTOR));
            }
        }
    }
}
