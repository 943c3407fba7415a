package org.shardproof.network.evidence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.config.Setting;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.NodeTables;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** Reads while the ledger is down or gone. */
class WithoutLedgerTest extends EvidenceFixture {

    @Test
    void everyReadingCommandWorksAndSaysSo() throws IOException {
        TestCli cli = newCli();
        put("/a", "first");
        net.advance(Duration.ofMinutes(1));
        put("/a", "second");
        Path large = stored("d/large", 2 * SEGMENT + 1);
        List<TestNode> holders = holders();

        net.ledgerNode().crash();
        holders.subList(0, 2).forEach(TestNode::crash);

        assertThat(cli.run("ls", "-R").succeeded().out()).contains("d/large");
        assertThat(cli.run("ls").err()).containsOnlyOnce(WITHOUT_LEDGER).hasLineCount(1);
        assertThat(cli.run("stat", "/a", "--json").json().get("size").asInt()).isEqualTo(6);
        assertThat(cli.run("history", "--json").json()).hasSize(3);
        assertThat(cli.run("where", "/a", "--json").json().findValuesAsText("state"))
                .containsExactly("offline", "offline", "healthy", "healthy", "healthy", "healthy");
        assertThat(text(cli, "/a")).isEqualTo("second");
        assertThat(text(cli, "/a", "--at", "40s")).isEqualTo("first");
        assertThat(fetched("/d/large")).hasSameBinaryContentAs(large);
        cli.run("rm", "/a").assertOneLineFailure("the ledger");
    }

    @Test
    void aPlainAllocationIsReadAfterAShortWaitForALedgerThatHangs() throws IOException {
        use(net.newOwner(AllocationOption.PLAIN, AllocationOption.PRIMARY));
        TestCli cli = newCli();
        put("/d/e/a", "kept");
        storage.move("/d", "/moved");
        storage.remove("/moved/e");
        storage.rollback();
        net.ledgerNode().intercept(routes -> exchange -> {
            Parallel.pause(exchange.timeout());
            return routes.send(exchange);
        });
        long start = System.nanoTime();

        assertThat(text(cli, "/moved/e/a")).isEqualTo("kept");

        assertThat(Duration.ofNanos(System.nanoTime() - start)).as("simulated").isLessThan(Duration.ofSeconds(15));
        assertThat(cli.run("where", "/moved", "--json").json().findValuesAsText("state"))
                .hasSize(7)
                .containsOnly("healthy");
    }

    @Test
    void theLedgerMayDieInTheMiddleOfARead() {
        use(net.newOwner(AllocationOption.PLAIN));
        put("/d/e/a", "kept");
        Storage reader = through(net.cutWhen(call ->
                call.uri().getHost().equals("ledger") && call.uri().getPath().endsWith("/objects")));

        assertThat(reader.stat("/d/e/a").size()).isEqualTo(4);
    }

    @Test
    void anyBlobberAndThePhraseBringBackEveryAllocation() throws IOException {
        put("/a", "first");
        put("/a", "second");
        Owner first = owner;
        List<TestNode> holders = holders();
        use(net.newOwner(owner.wallet, new Layout(1, 1), AllocationOption.PLAIN));
        put("/b", "plain");
        TestNode idle = net.nodes(Role.BLOBBER).stream()
                .filter(node -> !holders.contains(node))
                .findFirst()
                .orElseThrow();
        List<TestNode> lost = holders.stream()
                .filter(Predicate.not(holders()::contains))
                .limit(2)
                .toList();
        net.advance(Duration.ofSeconds(15));
        net.ledgerNode().crash();
        lost.forEach(TestNode::crash);

        TestCli cli = recovered("http://" + idle.name());

        assertThat(text(cli, "/a", "--at", "1")).isEqualTo("first");
        assertThat(text(cli, "/a", "--allocation", first.storage.id())).isEqualTo("second");
        assertThat(text(cli, "/b", "--allocation", storage.id().substring(0, 8)))
                .isEqualTo("plain");
        emptyHome().run("connect", idle.url()).assertOneLineFailure("a blobber's address", "--phrase");

        net.ledgerNode().reboot();
        lost.forEach(TestNode::reboot);
        assertThat(cli.run("mkdir", "/new").succeeded().err()).doesNotContain(WITHOUT_LEDGER);
    }

    @Test
    @Tag("soak")
    void yearsLaterOnOtherBlobbersNothingDependsOnTheLog() throws IOException {
        use(net.newOwner(new Layout(2, 1)));
        put("/a", "first");
        put("/a", "second");
        TestCli idleHome = newCli();
        List<TestNode> originals = holders();
        owner.awaitConfirmed();
        net.skip(Duration.ofDays(3 * 365));
        net.await("the ledger to forget its versions", () -> {
            LongStream.rangeClosed(net.round() % 600, 600).forEach(round -> net.makeRound());
            return !NodeTables.tablesWith(net.ledgerNode(), storage.id()).contains("recorded_version");
        });
        originals.forEach(node -> net.ledger.execute(new Input.DrainNode(node.id(), true)));
        net.set(Setting.TRASH_MILLIS, 1);
        net.await(
                "the originals to drop their shards",
                () -> originals.stream().noneMatch(node -> Files.exists(node.shards(storage.id()))));
        List<TestNode> successors = holders();
        net.ledgerNode().crash();
        successors.get(0).crash();

        assertThat(NodeTables.tablesWith(successors.get(1), storage.id())).doesNotContain("recorded_version");
        assertThat(NodeTables.tablesWith(originals.get(0), storage.id())).doesNotContain("evidence", "object_record");
        assertThat(text(idleHome, "/a")).isEqualTo("second");
        originals.forEach(TestNode::crash);
        assertThat(text(recovered(successors.get(1).url()), "/a", "--at", "1")).isEqualTo("first");
    }

    @Test
    @Tag("soak")
    void aFormerHolderWhoseDataIsAllReplacedChecksItsSuccessorAndLeadsARecoveryOn() throws IOException {
        use(net.newOwner(new Layout(2, 2)));
        net.set(Setting.TRASH_MILLIS, 1);
        stored("old", SEGMENT);
        owner.awaitConfirmed();
        TestNode former = owner.holder(0);
        former.crash();
        storage.remove("/old");
        put("/a", "new");
        storage.history().prune(Duration.ZERO);
        net.set(Setting.OFFLINE_GRACE_ROUNDS, 1);
        owner.awaitRepair(0);
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        owner.awaitConfirmed();
        net.advance(Duration.ofMinutes(1));

        net.ledgerNode().crash();
        former.reboot();
        assertThat(text(recovered(former.url()), "/a")).isEqualTo("new");

        net.set(Setting.OFFLINE_GRACE_ROUNDS, 1000);
        net.ledgerNode().reboot();
        net.await("the former holder to delete its shards", () -> !Files.exists(former.shards(storage.id())));
    }

    @Test
    void aReadThatHasAPriceIsPaidOnTrust() {
        TestCli operator = net.cli(directory.resolve("operator"), net.operator.wallet());
        net.nodes(Role.BLOBBER)
                .forEach(node -> operator.run("node", "set", node.name(), "--read-price", "1")
                        .succeeded());
        use(net.newOwner(new Layout(2, 1), AllocationOption.PLAIN));
        put("/a", "priced");
        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, "read pool", () -> fetched("/a"));

        net.ledgerNode().crash();
        net.advance(Duration.ofMinutes(1));

        assertThat(fetched("/a")).hasContent("priced");
    }

    @Test
    void aWriteReturnsOnlyOnceEnoughBlobbersHaveItsVersion() throws IOException {
        use(net.newOwner(AllocationOption.PLAIN));
        put("/a", "first");
        List<Allocation.Slot> deaf = owner.allocation().blobberDetails().subList(0, 2);
        Storage writer = through(net.cutWhen(
                call -> calls(call, "evidence") && deaf.stream().anyMatch(slot -> goesTo(call, slot))));

        assertRefused(
                ErrorCode.UNAVAILABLE, "has recorded the change, but only 4 blobbers", () -> writer.copy("/a", "/b"));
        assertRefused(ErrorCode.UNAVAILABLE, "has recorded the change, but only 4 blobbers", writer::rollback);

        assertThat(owner.allocation().version().number())
                .as("neither was made twice")
                .isEqualTo(3);
    }

    @Test
    void aWriteThatFindsItsChangeMadeWaitsForTheBlobbersToo() throws IOException {
        Path file = TestFiles.random(directory.resolve("again"), 100);
        List<Allocation.Slot> deaf = owner.allocation().blobberDetails().subList(0, 2);
        Storage writer = through(net.cutWhen(
                call -> calls(call, "evidence") && deaf.stream().anyMatch(slot -> goesTo(call, slot))));

        for (int attempt = 0; attempt < 2; attempt++) {
            assertRefused(ErrorCode.UNAVAILABLE, "only 4 blobbers", () -> writer.put(file, "/again", Progress.NONE));
        }
        assertRefused(
                ErrorCode.UNAVAILABLE, "only 4 blobbers", () -> writer.history().restore("/again", "1"));

        assertThat(storage.put(file, "/again", Progress.NONE).commits()).isZero();
    }
}
