package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;

/** The shared server is restored from a backup, and then redeployed, as an operator would do it. */
@Tag("soak")
@Order(Order.DEFAULT + 3)
class RestoreIT extends SdkFixture {

    @Test
    void anOlderLedgerGetsBackWhatWasWrittenSince() throws IOException {

        Path kept = stored("/kept", 100_000);
        stored("/removed", 1000);
        Path backup = directory.resolve("backup");
        if (SharedServer.ON_POSTGRES) {
            SharedServer.postgres.dump();
        } else {
            Cli.inProcess("ledger", "backup", backup).succeeded();
        }
        net.storage.remove("/removed");
        Path since = stored("/since", 300_000);
        Path shardOfSince = net.shardFile(net.packOf("/since"), 0);
        try (Shardproof sdk = SharedNetwork.sdk(net.owner)) {
            Storage later = sdk.createAllocation(new Layout(2, 1), 1 << 24);
            later.put(kept, "/later", Progress.NONE);

            Cli.inProcess("down").succeeded();
            if (SharedServer.ON_POSTGRES) {
                SharedServer.postgres.restore();
            } else {
                Cli.SHARED.shell("cp -a \"$1/.\" \"$SHARDPROOF_HOME\"", backup).succeeded();
            }
            // As if that blobber's disk were from the same backup.
            Files.delete(shardOfSince);
            SharedNetwork.up();

            SharedNetwork.awaitRecovery(
                    "the later versions",
                    () -> names("/").equals(List.of("kept", "since"))
                            && later.list("/").size() == 1);
            later.get("/later", directory.resolve("later"), Progress.NONE);
            assertThat(directory.resolve("later")).hasSameBinaryContentAs(kept);
        }
        assertThat(fetched("/since")).hasSameBinaryContentAs(since);
        SharedNetwork.awaitRecovery("the lost shard", () -> Files.exists(shardOfSince));
        Path after = stored("/after", 1000);
        net.awaitConfirmed();

        assertThat(fetched("/after")).hasSameBinaryContentAs(after);
        assertThat(net.allocation().funding().stats().numFailedChallenges()).isZero();
        assertThat(net.ledger.repairs(new AllocationId(net.storage.id())))
                .allMatch(repair -> repair.order().reason().isRepairedInPlace());
        assertThat(net.ledger.status("").alerts()).noneMatch(alert -> alert.kind() == Alert.Kind.LEDGER_BEHIND);
        Cli.inProcess("ledger", "verify").succeeded();
    }

    /** Rounds, health checks, markers, challenges and the repair queue each have a timer of their own. */
    @Test
    void timersCarryOnAfterARedeploy() throws IOException {
        Path asadmin =
                SharedServer.HOME.root().resolve("server").resolve(payara()).resolve("bin/asadmin");
        new Cli(asadmin, Cli.SHARED.environment())
                .with("AS_JAVA", System.getProperty("java.home"))
                .run(
                        "--host",
                        "127.0.0.1",
                        "--port",
                        SharedServer.settings().adminPort(),
                        "--user",
                        "admin",
                        "--passwordfile",
                        SharedServer.HOME.adminPasswordFile(),
                        "deploy",
                        "--force",
                        "--name",
                        "shardproof",
                        SharedServer.ROOT.resolve("cli/target/shardproof/shardproof.ear"))
                .succeeded();

        long round = net.round();
        stored("/redeployed", 1000);
        Path shard = net.shardFile(net.packOf("/redeployed"), 1);
        Files.delete(shard);
        net.clients(WalletFile.read(SharedServer.HOME.nodeWallet(net.slot(1).name())), SharedNetwork.HTTP)
                .ledger()
                .execute(new Input.ReportLoss(new AllocationId(net.storage.id())));
        net.awaitRepair(1, round, Set.of(Repair.State.DONE));
        assertThat(shard).exists();
    }

    private static String payara() {
        return Stream.of(SharedServer.HOME.root().resolve("server").toFile().list())
                .filter(name -> name.startsWith("payara"))
                .findFirst()
                .orElseThrow();
    }
}
