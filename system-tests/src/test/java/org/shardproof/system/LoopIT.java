package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.jboss.shrinkwrap.api.ShrinkWrap;
import org.jboss.shrinkwrap.api.importer.ZipImporter;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.testing.TestFiles;

/** Store, prove, lose, repair and read, on the built EAR. Nothing here calls a worker: the timers do it all. */
@Order(Order.DEFAULT + 2)
@ExtendWith(ArquillianExtension.class)
class LoopIT {
    private static final Set<Repair.State> DONE = Set.of(Repair.State.DONE);

    @TempDir
    private Path directory;

    @AutoClose
    private SharedNetwork net;

    @Deployment(testable = false)
    static EnterpriseArchive builtEar() {
        SharedServer.NETWORK.undeploy();
        return ShrinkWrap.create(ZipImporter.class, "shardproof.ear")
                .importFrom(SharedServer.DISTRIBUTION.ear().toFile())
                .as(EnterpriseArchive.class);
    }

    @BeforeEach
    void connect() {
        SharedNetwork.setDeployed(true);
        net = new SharedNetwork();
    }

    @AfterAll
    static void noteUndeployment() {
        SharedNetwork.setDeployed(false);
    }

    /** The owner's key is in this JVM only. */
    @Test
    void lostShardsAreFoundAndRebuiltElsewhereWithoutTheOwner() throws Exception {
        Path files = directory.resolve("files");
        for (int i = 0; i < 20; i++) {
            TestFiles.random(files.resolve("d" + i % 3).resolve("f" + i), 40_000L * i);
        }
        Files.createDirectories(files.resolve("empty"));
        TestFiles.random(files.resolve("a b+c%20;&#:? \u5bb6/it's \"x\"\r\n--\uD83D\uDE00"), 10);
        net.storage.put(files, "/loop", Progress.NONE);
        net.awaitConfirmed();
        String victim = net.slot(1).name();
        net.awaitPass(victim);
        long failedBefore = net.node(victim).failed();
        long round = net.round();
        NodeInfo loser = net.node(victim);
        NodeInfo honest = net.node(net.slot(3).name());
        long ownerNonce = net.ledger.chain().account(net.owner.id()).nonce();

        net.wipeShards(victim);
        Repair repair = net.awaitRepair(1, round, DONE);

        String successor = net.slot(1).name();
        assertThat(net.node(victim).failed()).isGreaterThan(failedBefore);
        assertThat(net.node(victim).slashed()).isGreaterThan(loser.slashed());
        assertThat(net.node(victim).stake())
                .isEqualTo(loser.stake() - (net.node(victim).slashed() - loser.slashed()));
        SharedNetwork.await(
                "an honest blobber to earn", () -> net.node(honest.name()).earned() > honest.earned());
        assertThat(net.node(honest.name()).stake()).isEqualTo(honest.stake());

        assertThat(LedgerAudit.run(net.ledger.chain(), net.ledgerKey, null).lastRound())
                .isGreaterThan(round);
        assertThat(successor).isNotEqualTo(victim);
        assertThat(net.slot(1).redeemed().clientId()).isEqualTo(net.ledgerKey.id());
        assertThat(net.ledger.chain().account(net.owner.id()).nonce()).isEqualTo(ownerNonce);
        assertThat(net.batchExecution(net.report(repair.order()).executionId())).contains("rebuild-slot", "COMPLETED");

        net.stop(0, 2);
        net.storage.get("/loop", directory.resolve("back"), Progress.NONE);
        TestFiles.assertSameTree(files, directory.resolve("back"));
        net.startAll();

        long successorFailed = net.node(successor).failed();
        assertThat(net.storage
                        .put(TestFiles.random(directory.resolve("later"), 300_000), "/later", Progress.NONE)
                        .warnings())
                .isEmpty();
        net.awaitConfirmed();
        net.awaitPass(successor);
        assertThat(net.slot(1).redeemed().clientId()).isEqualTo(net.owner.id());
        assertThat(net.node(successor).failed()).isEqualTo(successorFailed);
    }
}
