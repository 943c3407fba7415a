package org.shardproof.network.evidence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.write.UploadSession;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.ambient.Reflection;
import org.shardproof.simulation.disk.Disk;

/** Reads beside a ledger that is back from an old backup, and has yet to hear of that from a blobber. */
class RestoredLedgerTest extends EvidenceFixture {

    @Test
    void noHomeReadsTheOldVersion() throws IOException {
        put("/a", "old");
        TestCli idle = newCli();
        assertThat(text(idle, "/a")).isEqualTo("old");
        Disk.Image backup = net.ledgerNode().snapshot();
        put("/a", "new");
        Owner later = net.newOwner(AllocationOption.PLAIN);
        later.storage.mkdir("/since");
        net.sdk(later.wallet).rememberIn(directory.resolve("known")).allocations();
        List<TestNode> holders = holders();
        net.nodes(Role.BLOBBER).forEach(node -> node.worker("stocktake").pause());

        net.ledgerNode().restore(backup);

        assertThat(storage.isRestoring()).isFalse();
        assertThat(fetched("/a")).hasContent("new");
        assertThat(text(idle, "/a")).isEqualTo("new");
        TestCli fresh = newCli();
        assertThat(fresh.run("history").succeeded().err()).contains(WITHOUT_LEDGER, "behind");
        assertThat(text(fresh, "/a")).isEqualTo("new");
        assertThat(later.storage.list("/")).hasSize(1);
        Storage cutOff = Reflection.create(
                        Shardproof.class, net.clients(later.wallet, net.cutWhen(call -> calls(call, "evidence"))))
                .rememberIn(directory.resolve("known"))
                .open(later.storage.id());
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, "no such allocation", () -> cutOff.list("/"));

        holders.forEach(node -> node.worker("stocktake").resume());
        net.await(
                "the ledger to catch up", () -> idle.run("ls").succeeded().err().isEmpty());
    }

    @Test
    void aLedgerThatNoBlobberCanVouchForIsNotBelieved() {
        use(net.newOwner(AllocationOption.PLAIN));
        put("/old", "old");
        TestCli cli = newCli();
        Disk.Image backup = net.ledgerNode().snapshot();
        put("/new", "new");
        holders().forEach(TestNode::crash);

        net.ledgerNode().restore(backup);

        cli.run("ls").assertOneLineFailure("may have been restored", "--allow-stale");
        assertThat(cli.run("ls", "--allow-stale").succeeded().err()).contains("may not be the latest");
        cli.run("where", "/old").succeeded();
    }

    @Test
    void asManyBlobbersAsCanServeAFileAreTooFewToVouchForTheLedger() {
        use(net.newOwner(new Layout(2, 2), AllocationOption.PLAIN));
        put("/a", "old");
        List<TestNode> holders = holders();
        Disk.Image backup = net.ledgerNode().snapshot();
        Disk.Image stale = holders.get(0).snapshot();
        holders.get(1).crash();
        put("/a", "new");
        holders.subList(2, 4).forEach(TestNode::crash);
        net.ledgerNode().restore(backup);
        holders.get(0).restore(stale);
        holders.get(1).reboot();

        newCli().run("get", "/a", directory.resolve("a")).assertOneLineFailure("only 2 of its 4", "--allow-stale");
    }

    @Test
    void aLedgerThatHasRunSinceTheAllocationWasMadeNeedsNobodyToVouchForIt() throws IOException {
        net.advance(Duration.ofSeconds(2));
        use(net.newOwner(new Layout(2, 2), AllocationOption.PLAIN));
        put("/a", "only");
        owner.stopHolders(0, 1);

        assertThat(text(newCli(), "/a")).isEqualTo("only");
    }

    @Test
    void aSyncThatWouldChangeNothingInTheOldVersionFails() throws IOException {
        Path local = Files.createDirectory(directory.resolve("local"));
        Files.writeString(local.resolve("a"), "old");
        TestCli cli = newCli();
        cli.run("sync", local, "/").succeeded();
        Disk.Image backup = net.ledgerNode().snapshot();
        put("/a", "new");
        net.nodes(Role.BLOBBER).forEach(node -> node.worker("stocktake").pause());
        net.ledgerNode().restore(backup);

        assertThat(cli.run("sync", local, "/").err()).contains("restored from a backup");
    }

    @Test
    void aWriterThatBeganBeforeTheRestoreRollsNothingBack() {
        use(net.newOwner(SMALL, AllocationOption.PLAIN));
        put("/a", "old");
        Disk.Image backup = net.ledgerNode().snapshot();
        put("/a", "new");
        net.nodes(Role.BLOBBER).forEach(node -> node.worker("stocktake").pause());
        try (UploadSession begun = new UploadSession(owner.allocation(), owner.clients)) {
            net.ledgerNode().restore(backup);

            assertThatThrownBy(begun::lockAndRecover).hasMessageContaining("restored from a backup");
        }
        assertThat(fetched("/a")).hasContent("new");
    }

    @Test
    void theBlobbersAreAskedOnceForEachStartOfTheLedger() {
        use(net.newOwner(AllocationOption.PLAIN));
        AtomicInteger asked = new AtomicInteger();
        Storage reader = through(exchange -> {
            asked.addAndGet(exchange.uri().getHost().startsWith("blobber") ? 1 : 0);
            return net.http.send(exchange);
        });

        for (int starts = 1; starts <= 2; starts++) {
            for (int write = 0; write < 2; write++) {
                storage.mkdir("/" + starts + write);
                assertThat(reader.list("/")).hasSize(2 * starts + write - 1);
            }
            assertThat(asked).hasValue(6 * starts);
            net.ledgerNode().crash();
            net.ledgerNode().reboot();
        }
    }
}
